------------------------------- MODULE Faults -------------------------------
(* The faults of the published specification, as variants of Next.          *)
EXTENDS Instances

(* There, every return from Find must lead to "idle", even inside a Unite,  *)
(* and the step that moves the cursor to a root must leave it unchanged.    *)

BlockingNext == \E p \in Procs :
  /\ Step(p)
  /\ pc[p] = "found" => pc'[p] = "idle"
  /\ pc[p] = "testParent" => x' = x

NoUniteCompletes == \A p \in Procs : pc[p] # "united"
NothingIsLinked == \A n \in Nodes : forest[n] = Cell(n, 0, TRUE)

-----------------------------------------------------------------------------
(* The published tracker copies the algorithm's private values, where it    *)
(* should apply the atomic operations. It drops a state in which a          *)
(* representative does not represent itself.                                *)

Answered(p, node) == {WithEffect(t, p, t.rep, node) : t \in {s \in M : Due(s, p, "Find")}}
Joined(p, from, to) ==
  {t \in {WithEffect(s, p, Merged(s.rep, from, to), Ack) : s \in M} :
     \A n \in Nodes : t.rep[t.rep[n]] = t.rep[n]}

Copying(p, backwards) ==
  \/ OnCallFind(p) \/ OnReturnFind(p) \/ OnCallUnite(p) \/ OnReturnUnite(p)
  \/ pc[p] # "testParent" /\ Unseen(p)
  \/ ReadParent(p) /\ UNCHANGED M
  \/ /\ TestNode(p) \/ TestParent(p)
     /\ M' = IF goal[p] = "client" /\ pc'[p] = "found" THEN Answered(p, x'[p]) ELSE M
  \/ Compare(p) /\ M' = IF u[p] = v[p] THEN Joined(p, u[p], v[p]) ELSE M
  \/ /\ Link(p)
     /\ M' = IF backwards THEN Joined(p, Upper(p), Lower(p)) ELSE Joined(p, Lower(p), Upper(p))

\* When a tie links u under v, it records v under u.
BackwardsNext == \E p \in Procs : Copying(p, Tied(p) /\ LowerIsU(p))

\* With that put right, it still takes the upper node for a root.
StaleRootNext == \E p \in Procs : Copying(p, FALSE)
=============================================================================
