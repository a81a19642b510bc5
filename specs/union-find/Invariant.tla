----------------------------- MODULE Invariant -----------------------------
(* Why M never empties: every state in it agrees with the algorithm.        *)
EXTENDS UnionFind

Cells == [parent : Nodes, rank : Nat, root : BOOLEAN]

Types ==
  /\ forest \in [Nodes -> Cells]
  /\ DOMAIN pc = Procs
  /\ goal \in [Procs -> {"client", "u", "v"}]
  /\ u \in [Procs -> Nodes] /\ v \in [Procs -> Nodes] /\ x \in [Procs -> Nodes]
  /\ a \in [Procs -> Cells] /\ b \in [Procs -> Cells]

Shapes == \A t \in M : DOMAIN t.op = Procs /\ DOMAIN t.args = Procs /\ DOMAIN t.result = Procs

\* What is read as a non-root stays one, and only Unite reaches Unite's labels.
Control == \A p \in Procs :
  /\ pc[p] = "readNode" => ~forest[x[p]].root
  /\ pc[p] = "shorten" => ~b[p].root
  /\ pc[p] \in {"findU", "findV", "compare", "readU", "readV", "link", "united"}
       => goal[p] # "client"

\* A root represents itself, and a child is in its parent's class.
Classes == \A t \in M : \A n \in Nodes :
  t.rep[n] = IF forest[n].root THEN n ELSE t.rep[forest[n].parent]

Same(t, m, n) == t.rep[m] = t.rep[n]

\* Unite's u and v stay in the classes of its arguments.
Arguments == \A t \in M : \A p \in Procs : pc[p] # "idle" =>
  /\ t.args[p][1] \in Nodes /\ Same(t, u[p], t.args[p][1])
  /\ goal[p] # "client" => t.args[p][2] \in Nodes /\ Same(t, v[p], t.args[p][2])

\* Find stays in the class in which it began.
Cursors == \A t \in M : \A p \in Procs :
  /\ pc[p] \in {"test", "readNode", "climb", "readParent", "testParent", "shorten", "found"}
       => Same(t, x[p], IF goal[p] = "v" THEN v[p] ELSE u[p])
  /\ pc[p] \in {"climb", "readParent", "testParent", "shorten"} => Same(t, a[p].parent, x[p])
  /\ pc[p] \in {"testParent", "shorten"} /\ ~b[p].root => Same(t, b[p].parent, x[p])

\* The label fixes the call, and whether it has taken effect.
Calls == \A t \in M : \A p \in Procs :
  IF pc[p] = "idle" THEN t.op[p] = "none"
  ELSE IF goal[p] = "client" THEN
    /\ t.op[p] = "Find"
    /\ t.result[p] = IF pc[p] = "found" THEN x[p]
                     ELSE IF pc[p] = "testParent" /\ b[p].root THEN a[p].parent
                     ELSE NotYet
  ELSE
    /\ t.op[p] = "Unite"
    /\ \/ t.result[p] = NotYet /\ pc[p] # "united"
       \/ t.result[p] = Ack /\ Same(t, u[p], v[p])
=============================================================================
