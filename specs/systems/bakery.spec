-- A bakery lock. An agent draws any number above all that are held, and the least number enters.

spec* BAKERY
  pr NAT .
  sort Agent .
  data Place = idle | waiting | inside .
  var B : Agent .

  state Sys .
  observe at(A : Agent) : Place initially idle .
  observe number(A : Agent) : Nat initially 0 .

  action draw(A : Agent, N : Nat) when at(A) = idle ∧ (∀ B . number(B) < N)
    at(A) := waiting .
    number(A) := N .
  action enter(A : Agent) when at(A) = waiting ∧ (∀ B . at(B) ≠ idle → number(A) <= number(B))
    at(A) := inside .
  action leave(A : Agent) when at(A) = inside
    at(A) := idle .
    number(A) := 0 .
