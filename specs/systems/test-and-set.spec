-- A lock that is one bit. Whoever finds it clear sets it, in one step.

spec* TEST-AND-SET
  sort Agent .
  data Place = idle | waiting | inside .

  state Sys .
  observe at(A : Agent) : Place initially idle .
  observe locked : Bool initially false .

  action ask(A : Agent) when at(A) = idle
    at(A) := waiting .
  fair action enter(A : Agent) when at(A) = waiting ∧ ¬ locked
    at(A) := inside .
    locked := true .
  fair action leave(A : Agent) when at(A) = inside
    at(A) := idle .
    locked := false .
