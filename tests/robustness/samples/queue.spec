load lists.spec
-- Lists of numbers, under other names
spec! QUEUE
  pr LIST{NAT} * {sort List -> Queue, op nil -> no-item} .
  op first-size : Queue -> Nat .
  var N' : Nat .
  var Q : Queue .
  eq first-size(no-item) = 0 . -- the base
  eq first-size(N' ; Q) = 1 + first-size(Q) .
