----------------------------- MODULE Algorithm -----------------------------
(* Concurrent union-find with randomised linking by rank. Each action makes *)
(* at most one access to `forest`: a read, or a compare-and-swap (CAS).     *)
EXTENDS Integers

CONSTANTS N, Procs
ASSUME N \in Nat /\ N > 0

Nodes == 1..N

VARIABLES
  forest,  \* shared: a cell for each node. The parent of a root means nothing.
  pc,      \* this and the rest are private: each is a function on Procs
  goal,    \* who gets the result of the running Find: the "client", or Unite's "u" or "v"
  u, v,    \* the arguments, which Unite moves towards their roots
  x,       \* Find's cursor
  a, b     \* copies of two cells, perhaps stale

algorithmVars == <<forest, pc, goal, u, v, x, a, b>>

Cell(parent, rank, root) == [parent |-> parent, rank |-> rank, root |-> root]

Start ==
  /\ forest = [n \in Nodes |-> Cell(n, 0, TRUE)]
  /\ pc = [p \in Procs |-> "idle"]
  /\ goal = [p \in Procs |-> "client"]
  /\ u = [p \in Procs |-> 1] /\ v = u /\ x = u
  /\ a = [p \in Procs |-> Cell(1, 0, TRUE)] /\ b = a

Set(local, p, value) == local' = [local EXCEPT ![p] = value]
Go(p, from, to) == pc[p] = from /\ Set(pc, p, to)

-----------------------------------------------------------------------------
(* Find climbs to a root. On the way it may point a node at its grandparent. *)

CallFind(p, n) ==
  /\ Go(p, "idle", "find") /\ Set(goal, p, "client") /\ Set(u, p, n)
  /\ UNCHANGED <<forest, v, x, a, b>>

PlaceCursor(p) ==
  /\ Go(p, "find", "test") /\ Set(x, p, IF goal[p] = "v" THEN v[p] ELSE u[p])
  /\ UNCHANGED <<forest, goal, u, v, a, b>>

TestNode(p) ==
  /\ Go(p, "test", IF forest[x[p]].root THEN "found" ELSE "readNode")
  /\ UNCHANGED <<forest, goal, u, v, x, a, b>>

ReadNode(p) ==
  /\ \E next \in {"climb", "readParent"} : Go(p, "readNode", next)
  /\ Set(a, p, forest[x[p]])
  /\ UNCHANGED <<forest, goal, u, v, x, b>>

Climb(p) ==
  /\ Go(p, "climb", "test") /\ Set(x, p, a[p].parent)
  /\ UNCHANGED <<forest, goal, u, v, a, b>>

ReadParent(p) ==
  /\ Go(p, "readParent", "testParent") /\ Set(b, p, forest[a[p].parent])
  /\ UNCHANGED <<forest, goal, u, v, x, a>>

TestParent(p) ==
  /\ Go(p, "testParent", IF b[p].root THEN "found" ELSE "shorten")
  /\ Set(x, p, IF b[p].root THEN a[p].parent ELSE x[p])
  /\ UNCHANGED <<forest, goal, u, v, a, b>>

Shorten(p) ==
  /\ Go(p, "shorten", "test")
  /\ IF forest[x[p]] = Cell(a[p].parent, a[p].rank, FALSE)
       THEN forest' = [forest EXCEPT ![x[p]] = Cell(b[p].parent, a[p].rank, FALSE)]
       ELSE UNCHANGED forest
  /\ UNCHANGED <<goal, u, v, x, a, b>>

\* The client gets x[p].
ReturnFind(p) ==
  /\ Go(p, "found", "idle") /\ goal[p] = "client"
  /\ UNCHANGED <<forest, goal, u, v, x, a, b>>

-----------------------------------------------------------------------------
(* Unite finds both roots and tries to link them, until they are the same.  *)

CallUnite(p, m, n) ==
  /\ Go(p, "idle", "findU") /\ Set(goal, p, "u") /\ Set(u, p, m) /\ Set(v, p, n)
  /\ UNCHANGED <<forest, x, a, b>>

EnterFind(p) ==
  /\ \/ Go(p, "findU", "find") /\ Set(goal, p, "u")
     \/ Go(p, "findV", "find") /\ Set(goal, p, "v")
  /\ UNCHANGED <<forest, u, v, x, a, b>>

LeaveFind(p) ==
  /\ \/ goal[p] = "u" /\ Go(p, "found", "findV") /\ Set(u, p, x[p]) /\ UNCHANGED v
     \/ goal[p] = "v" /\ Go(p, "found", "compare") /\ Set(v, p, x[p]) /\ UNCHANGED u
  /\ UNCHANGED <<forest, goal, x, a, b>>

Compare(p) ==
  /\ Go(p, "compare", IF u[p] = v[p] THEN "united" ELSE "readU")
  /\ UNCHANGED <<forest, goal, u, v, x, a, b>>

ReadU(p) ==
  /\ Go(p, "readU", "readV") /\ Set(a, p, forest[u[p]])
  /\ UNCHANGED <<forest, goal, u, v, x, b>>

ReadV(p) ==
  /\ Go(p, "readV", "link") /\ Set(b, p, forest[v[p]])
  /\ UNCHANGED <<forest, goal, u, v, x, a>>

\* The CAS is on the lower node, by rank and then by number. It expects a root.
Tied(p) == a[p].rank = b[p].rank
LowerIsU(p) == a[p].rank < b[p].rank \/ (Tied(p) /\ u[p] < v[p])
Lower(p) == IF LowerIsU(p) THEN u[p] ELSE v[p]
Upper(p) == IF LowerIsU(p) THEN v[p] ELSE u[p]
Seen(p) == IF LowerIsU(p) THEN a[p] ELSE b[p]
Unspoilt(p) == forest[Lower(p)] = Cell(Seen(p).parent, Seen(p).rank, TRUE)

Attempt(p, after) ==
  /\ Go(p, "link", "findU") /\ forest' = after
  /\ UNCHANGED <<goal, u, v, x, a, b>>

Link(p) ==
  /\ Attempt(p, [forest EXCEPT ![Lower(p)] = Cell(Upper(p), Seen(p).rank, FALSE)])
  /\ Unspoilt(p)

\* In a tie, a coin may leave the node a root. Then u gains a rank; v stays as it is.
Promote(p) ==
  /\ Attempt(p, IF LowerIsU(p) THEN [forest EXCEPT ![u[p]] = Cell(v[p], a[p].rank + 1, TRUE)]
                               ELSE forest)
  /\ Unspoilt(p) /\ Tied(p)

Miss(p) == Attempt(p, forest) /\ ~Unspoilt(p)

ReturnUnite(p) ==
  /\ Go(p, "united", "idle")
  /\ UNCHANGED <<forest, goal, u, v, x, a, b>>
=============================================================================
