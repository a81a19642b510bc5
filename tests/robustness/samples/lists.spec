-- Lists of anything
spec! LIST{X :: TRIV}
  sort List .
  op nil : -> List [ctor] .
  op _;_ : X$Elt List -> List [ctor prec: 30] .
  op _++_ : List List -> List .
  var E : X$Elt .
  vars K L : List .
  eq nil ++ L = L . -- the base
  eq (E ; K) ++ L = E ; (K ++ L) .
