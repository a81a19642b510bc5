spec* DESK
  sorts Reader Book .
  data Mood = calm | cross(Nat) .
  pr NAT .
  var R : Reader .

  state Sys .
  observe loans : Map{Book, Reader} initially empty .
  observe mood(R : Reader) : Mood initially calm .

  action lend(B : Book, R : Reader) when ¬ B in loans ∧ (∃ R . mood(R) = calm)
    loans := update(loans, B, R) .
  fair action recall(B : Book) when B in loans
    loans := remove(B, loans) .
    mood(R) := cross(min(size(loans), 2)) .
