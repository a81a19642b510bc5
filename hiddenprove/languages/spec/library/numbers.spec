-- `min`, `max` and `mod`, for the numbers that a module has.

spec! NAT-ORDER
  pr NAT .
  ops min max : Nat Nat -> Nat .
  vars M N : Nat .
  eq min(M, N) = if M <= N then M else N fi .
  eq max(M, N) = if M <= N then N else M fi .

spec! INT-ORDER
  pr INT .
  ops min max : Int Int -> Int .
  vars M N : Int .
  eq min(M, N) = if M <= N then M else N fi .
  eq max(M, N) = if M <= N then N else M fi .

spec! NAT-MOD
  pr NAT .
  op _mod_ : Nat Nat -> Nat [prec 31 l-assoc] .
  vars M N : Nat .
  eq M mod N = if N = 0 then M else M rem N fi .

spec! INT-MOD
  pr INT .
  op _mod_ : Int Nat -> Int [prec 31 l-assoc] .
  op _mod_ : Int NzNat -> Nat [prec 31 l-assoc] .
  var M : Int .
  var N : Nat .
  eq M mod N = if N = 0 then M else if M rem N < 0 then M rem N + N else M rem N fi fi .
