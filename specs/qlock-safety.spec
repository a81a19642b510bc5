-- Mutual exclusion as a behaviour. `run(S)` is QLOCK started in S, of which one can only see
-- whether two agents respect exclusion. `ideal` is the run in which they always do.

load qlock.spec

spec* QLOCK-SAFETY{X :: PID, Y :: AGENT}
  pr QLOCK{X, Y} .
  *[ Run ]*
  op run : Sys -> Run [rigid] .
  op ideal : -> Run [rigid] .
  bop exclusive : Run Y$Agent Y$Agent -> Bool [rigid] .
  bops wants tries exits : Run Y$Agent -> Run [rigid] .
  var S : Sys .
  vars A B C : Y$Agent .

  eq exclusive(run(S), A, B) = (@_S @_A pc = cs and @_S @_B pc = cs implies A = B) .
  eq wants(run(S), A) = run(want(S, A)) .
  eq tries(run(S), A) = run(try(S, A)) .
  eq exits(run(S), A) = run(exit(S, A)) .

  eq exclusive(ideal, A, B) = true .
  eq wants(ideal, A) = ideal .
  eq tries(ideal, A) = ideal .
  eq exits(ideal, A) = ideal .

  -- A state is safe if every agent is orderly in it. The last two axioms say just that:
  -- `culprit` names an agent that is not orderly, if there is one.
  op orderly : Sys Y$Agent -> Bool [rigid] .
  op safe : Sys -> Bool [rigid] .
  op culprit : Sys -> Y$Agent [rigid] .
  eq orderly(S, A) = (@_S @_A pc = cs implies top(@_S sq) = @_A pid) .
  ceq orderly(S, A) = true if safe(S) [nonexec] .
  eq safe(S) = orderly(S, culprit(S)) .
