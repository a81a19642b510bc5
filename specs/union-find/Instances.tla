----------------------------- MODULE Instances -----------------------------
(* What makes the search of a finite instance short.                        *)
EXTENDS Invariant

\* A VIEW that hides the private values that will be overwritten before they are read.
Finding == {"test", "readNode", "climb", "readParent", "testParent", "shorten", "found"}
Live(p) ==
  LET If(needed, value) == IF needed THEN <<value>> ELSE <<>>
      At(labels) == pc[p] \in labels
      busy == ~At({"idle", "united"})
  IN <<If(At(Finding \cup {"find"}), goal[p]),
       If(busy /\ (At(Finding) => goal[p] = "v"), u[p]),
       If(busy /\ goal[p] # "client" /\ (At(Finding) => goal[p] = "u"), v[p]),
       If(At(Finding \ {"climb"}), x[p]),
       If(At({"climb", "readParent", "testParent", "shorten", "readV", "link"}), a[p]),
       If(At({"testParent", "shorten", "link"}), b[p])>>
LiveView == <<forest, pc, M, [p \in Procs |-> Live(p)]>>

\* A CONSTRAINT, for processes that are numbers: p calls only Unite(p, p + 1) and Find(1).
Neighbours == \A t \in M : \A p \in Procs : t.args[p] \in {<<>>, <<p, p + 1>>, <<1>>}
=============================================================================
