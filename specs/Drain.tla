------------------------------- MODULE Drain --------------------------------
\* A queue of jobs that one worker empties.
EXTENDS Naturals, Sequences
CONSTANT Jobs
VARIABLE queue

Init == queue \in Seq(Jobs)
Next == queue # <<>> /\ queue' = Tail(queue)
Spec == Init /\ [][Next]_queue /\ WF_queue(Next)

TypeOK == queue \in Seq(Jobs)
Termination == <>(queue = <<>>)
=============================================================================
