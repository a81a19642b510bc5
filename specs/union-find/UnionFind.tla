----------------------------- MODULE UnionFind -----------------------------
(* The algorithm, watched by a tracker. M holds states that an atomic       *)
(* union-find could be in after the same calls and returns. So every        *)
(* history is linearizable if M is never empty.                             *)
EXTENDS Algorithm

VARIABLE M

(* The atomic object. `rep` maps a node to the representative of its class. *)
(* Each process has a call under way, or "none". Its result is NotYet until *)
(* the call takes effect, and then a node or Ack.                           *)

NotYet == 0
Ack == -1

Atomic(rep, op, args, result) == [rep |-> rep, op |-> op, args |-> args, result |-> result]
Everyone(value) == [p \in Procs |-> value]
Discrete == Atomic([n \in Nodes |-> n], Everyone("none"), Everyone(<<>>), Everyone(NotYet))

WithCall(t, p, op, args) ==
  Atomic(t.rep, [t.op EXCEPT ![p] = op], [t.args EXCEPT ![p] = args],
         [t.result EXCEPT ![p] = NotYet])
WithEffect(t, p, rep, result) == Atomic(rep, t.op, t.args, [t.result EXCEPT ![p] = result])

Rep(t, p, k) == t.rep[t.args[p][k]]  \* of p's argument number k
Merged(rep, from, to) == [n \in Nodes |-> IF rep[n] = from THEN to ELSE rep[n]]
Due(t, p, op) == t.op[p] = op /\ t.result[p] = NotYet

AtomicFind(t, p) == IF Due(t, p, "Find") THEN WithEffect(t, p, t.rep, Rep(t, p, 1)) ELSE t

\* Unite may keep the representative of either argument.
AtomicUnite(t, p, lost, kept) ==
  IF Due(t, p, "Unite")
    THEN WithEffect(t, p, Merged(t.rep, Rep(t, p, lost), Rep(t, p, kept)), Ack)
    ELSE t

(* M changes only in these four ways, none of which reads the algorithm.    *)

Called(p, op, args) == {WithCall(t, p, op, args) : t \in {s \in M : s.op[p] = "none"}}
Found(p) == {AtomicFind(t, p) : t \in M}
United(p, lost, kept) == {AtomicUnite(t, p, lost, kept) : t \in M}
Returned(p, result) == {WithCall(t, p, "none", <<>>) : t \in {s \in M : s.result[p] = result}}

-----------------------------------------------------------------------------
(* A client's Find takes effect when it reads a root. A Unite does so when  *)
(* it first links, or else when its two roots are the same.                 *)

Init == Start /\ M = {Discrete}

OnCallFind(p) == \E n \in Nodes : CallFind(p, n) /\ M' = Called(p, "Find", <<n>>)
OnTestNode(p) == TestNode(p) /\ M' = IF forest[x[p]].root THEN Found(p) ELSE M
OnReadParent(p) == ReadParent(p) /\ M' = IF forest[a[p].parent].root THEN Found(p) ELSE M
OnReturnFind(p) == ReturnFind(p) /\ M' = Returned(p, x[p])

OnCallUnite(p) == \E m, n \in Nodes : CallUnite(p, m, n) /\ M' = Called(p, "Unite", <<m, n>>)
OnCompare(p) == Compare(p) /\ M' = IF u[p] = v[p] THEN United(p, 1, 2) ELSE M
OnLink(p) == Link(p) /\ M' = IF LowerIsU(p) THEN United(p, 1, 2) ELSE United(p, 2, 1)
OnReturnUnite(p) == ReturnUnite(p) /\ M' = Returned(p, Ack)

Unseen(p) ==
  /\ \/ PlaceCursor(p) \/ ReadNode(p) \/ Climb(p) \/ TestParent(p) \/ Shorten(p)
     \/ EnterFind(p) \/ LeaveFind(p) \/ ReadU(p) \/ ReadV(p) \/ Promote(p) \/ Miss(p)
  /\ UNCHANGED M

Step(p) ==
  \/ OnCallFind(p) \/ OnTestNode(p) \/ OnReadParent(p) \/ OnReturnFind(p)
  \/ OnCallUnite(p) \/ OnCompare(p) \/ OnLink(p) \/ OnReturnUnite(p)
  \/ Unseen(p)

Next == \E p \in Procs : Step(p)
Spec == Init /\ [][Next]_<<algorithmVars, M>>

Linearizable == M # {}
=============================================================================
