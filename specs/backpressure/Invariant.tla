------------------------------ MODULE Invariant ------------------------------
(* The invariants that support the proofs, and the variant. *)
EXTENDS Properties

Types ==
  /\ DOMAIN stage = Behaviours /\ DOMAIN wanted = Behaviours /\ DOMAIN owned = Behaviours
  /\ DOMAIN victims = Behaviours /\ DOMAIN mutedBy = Cowns
  /\ \A b \in Behaviours : wanted[b] \subseteq Cowns /\ owned[b] \subseteq Cowns

\* A cown is pinned before it is owned, and only an unpinned one can be a victim.
Quiet ==
  /\ NeverMuted
  /\ scanner \in {"waiting", "scanning", "done"}
  /\ \A b \in Behaviours :
       /\ stage[b] = "taking" => wanted[b] \subseteq pinned
       /\ owned[b] \subseteq pinned
       /\ victims[b] = {}

Control ==
  \A b \in Behaviours :
    \/ stage[b] \in {"new", "pinning"} /\ owned[b] = {}
    \/ stage[b] = "taking"
    \/ stage[b] \in {"running", "releasing"} /\ wanted[b] = {}
    \/ stage[b] = "done" /\ wanted[b] = {} /\ owned[b] = {}

Started(b) == stage[b] # "new"

Counted ==
  /\ sent = Cardinality({b \in Behaviours : Started(b)})
  /\ \A c \in Cowns :
       demand[c] = Cardinality({b \in Behaviours : Started(b) /\ c \in wanted[b] \cup owned[b]})

\* A cown that is not free has an owner, who waits only for greater ones.
Ordered ==
  /\ \A c \in Cowns : c \in free \/ \E b \in Behaviours : c \in owned[b]
  /\ \A b \in Behaviours : \A c \in owned[b], d \in wanted[b] : c < d

Blocked(b) == stage[b] = "taking" /\ wanted[b] # {} /\ Least(wanted[b]) \notin free

Unblocked ==
  (\E b \in Behaviours : Blocked(b)) =>
    \E b \in Behaviours : stage[b] \in {"taking", "running", "releasing"} /\ ~Blocked(b)

-----------------------------------------------------------------------------
Ahead(s) ==
  CASE s = "new"                       -> 5
    [] s = "pinning"                   -> 4
    [] s = "taking"                    -> 3
    [] s \in {"running", "waiting"}    -> 2
    [] s \in {"releasing", "scanning"} -> 1
    [] OTHER                           -> 0

Count(S) == Cardinality({c \in Cowns : c \in S})

\* A step ends a stage, takes a cown or pins one.
StepsLeft ==
  LET RECURSIVE Work(_)
      Work(b) == IF b = 0 THEN 0 ELSE Ahead(stage[b]) + Count(wanted[b]) + Work(b - 1)
  IN Ahead(scanner) + Work(BehaviourCount) + Count(Cowns \ pinned)
=============================================================================
