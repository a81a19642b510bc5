spec* ELEMENT
  sort Element .

spec! LIST{X :: ELEMENT}
  sort List .
  op nil : -> List [ctor] .
  op _;_ : X$Element List -> List [ctor prec: 30] .
  op _++_ : List List -> List .
  op reverse : List -> List .
  vars E F : X$Element .
  vars K L : List .
  eq nil ++ L = L .
  eq (E ; K) ++ L = E ; (K ++ L) .
  eq reverse(nil) = nil .
  eq reverse(E ; L) = reverse(L) ++ (E ; nil) .

spec! SUM
  pr NAT .
  op sum : Nat -> Nat .
  var N : Nat .
  eq sum(0) = 0 .
  eq sum(N + 1) = sum(N) + N + 1 .
