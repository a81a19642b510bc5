-- Numbers
mod! PEANO {
  [Num]
  op zero : -> Num {constr} -- the base
  op next-of : Num -> Num {constr}
  op _+_ : Num Num -> Num
  vars M N' : Num
  eq zero + M = M .
  eq next-of(N') + M = next-of(N' + M) .
}
