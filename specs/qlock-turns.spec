-- QLOCK, with what a proof of its liveness needs to say about the queue.

load qlock.spec

spec* TURNS{X :: PID, Y :: AGENT}
  pr QLOCK{X, Y} . pr NAT .
  op count : X$Pid Queue -> Nat [rigid] .    -- how often the pid stands in the queue
  op ahead : X$Pid Queue -> Nat [rigid] .    -- how many stand before the pid
  var S : Sys .
  vars A B : Y$Agent .
  vars I J : X$Pid .
  var Q : Queue .
  eq count(I, empty) = 0 .
  eq count(I, (J, Q)) = if I = J then count(I, Q) + 1 else count(I, Q) fi .
  eq ahead(I, empty) = 0 .
  eq ahead(I, (J, Q)) = if I = J then 0 else ahead(I, Q) + 1 fi .
