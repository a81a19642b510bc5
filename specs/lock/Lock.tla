-------------------------------- MODULE Lock --------------------------------
\* A lock that is tested and taken in one step.
CONSTANT Procs
VARIABLES pc, free
vars == <<pc, free>>

Init == pc = [p \in Procs |-> "out"] /\ free = TRUE
Enter(p) == pc[p] = "out" /\ free /\ pc' = [pc EXCEPT ![p] = "in"] /\ free' = FALSE
Leave(p) == pc[p] = "in" /\ pc' = [pc EXCEPT ![p] = "out"] /\ free' = TRUE
Next == \E p \in Procs : Enter(p) \/ Leave(p)
Spec == Init /\ [][Next]_vars

TypeOK == pc \in [Procs -> {"out", "in"}] /\ free \in BOOLEAN
Held == \A p \in Procs : pc[p] = "in" => ~free
Mutex == \A p, q \in Procs : pc[p] = "in" /\ pc[q] = "in" => p = q
=============================================================================
