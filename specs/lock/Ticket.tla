------------------------------- MODULE Ticket -------------------------------
\* The ticket lock, for any set of processes.
EXTENDS Naturals
CONSTANT Procs
VARIABLES pc, ticket, next, served
vars == <<pc, ticket, next, served>>

Init == /\ pc = [p \in Procs |-> "idle"]
        /\ ticket = [p \in Procs |-> 0]
        /\ next = 0
        /\ served = 0

Draw(p) == /\ pc[p] = "idle"
           /\ pc' = [pc EXCEPT ![p] = "waiting"]
           /\ ticket' = [ticket EXCEPT ![p] = next]
           /\ next' = next + 1
           /\ UNCHANGED served

Enter(p) == /\ pc[p] = "waiting" /\ ticket[p] = served
            /\ pc' = [pc EXCEPT ![p] = "inside"]
            /\ UNCHANGED <<ticket, next, served>>

Leave(p) == /\ pc[p] = "inside"
            /\ pc' = [pc EXCEPT ![p] = "idle"]
            /\ served' = served + 1
            /\ UNCHANGED <<ticket, next>>

Next == \E p \in Procs : Draw(p) \/ Enter(p) \/ Leave(p)
Spec == Init /\ [][Next]_vars /\ \A p \in Procs : WF_vars(Enter(p)) /\ WF_vars(Leave(p))

TypeOK == /\ pc \in [Procs -> {"idle", "waiting", "inside"}]
          /\ ticket \in [Procs -> Nat]
          /\ next \in Nat /\ served \in 0..next

Drawn == \A p \in Procs :
    /\ pc[p] # "idle" => served <= ticket[p] /\ ticket[p] < next
    /\ pc[p] = "inside" => ticket[p] = served
    /\ \A q \in Procs : pc[p] # "idle" /\ pc[q] # "idle" /\ ticket[p] = ticket[q] => p = q

Held == \A n \in served..(next - 1) : \E p \in Procs : pc[p] # "idle" /\ ticket[p] = n

Served == \A p \in Procs : pc[p] = "waiting" ~> pc[p] = "inside"
=============================================================================
