---------------------------- MODULE Backpressure ----------------------------
(* Backpressure among behaviours that share cowns (concurrent owners), after
   Luke Cheeseman's PlusCal model. A behaviour runs once it owns every cown
   that it asked for. If another cown is overloaded, it may blame that cown and
   mute its own. A scanner wakes them when nobody waits for the blamed cown. *)
EXTENDS Integers, FiniteSets

CONSTANTS CownCount, BehaviourCount
ASSUME CownCount \in Nat /\ BehaviourCount \in Nat

Cowns      == 1..CownCount
Behaviours == 1..BehaviourCount
None       == 0

VARIABLES
  free,        \* the cowns that can be taken
  overloaded,
  muted,
  pinned,      \* the cowns that may not be muted
  mutedBy,     \* for each cown, those muted on its account
  demand,      \* for each cown, how many behaviours wait for it or own it
  sent,        \* how many behaviours have started
  stage,       \* from here on, one entry for each behaviour
  wanted,      \* the cowns that it has yet to take
  owned,
  cursor,      \* the cown that it last pinned or took
  blamed,
  victims,     \* the cowns that it will mute
  scanner      \* the scanner's stage

mutes  == <<muted, mutedBy>>
counts == <<demand, sent>>
claims == <<wanted, owned>>
blame  == <<overloaded, blamed, victims>>
vars   == <<free, pinned, mutes, counts, stage, claims, cursor, blame, scanner>>

Least(S) == CHOOSE c \in S : \A d \in S : c <= d
Few(S)   == {T \in SUBSET S : Cardinality(T) <= 3}
Each(v)  == [b \in Behaviours |-> v]

Init ==
  /\ free = Cowns /\ overloaded = {} /\ muted = {} /\ pinned = {}
  /\ mutedBy = [c \in Cowns |-> {}] /\ demand = [c \in Cowns |-> 0]
  /\ sent = 0 /\ scanner = "waiting"
  /\ wanted \in [Behaviours -> Few(Cowns) \ {{}}]
  /\ stage = Each("new") /\ owned = Each({}) /\ victims = Each({})
  /\ cursor = Each(None) /\ blamed = Each(None)

-----------------------------------------------------------------------------
Move(b, from, to) == stage[b] = from /\ stage' = [stage EXCEPT ![b] = to]

Recount(S, change) ==
  demand' = [c \in Cowns |-> IF c \in S THEN demand[c] + change ELSE demand[c]]

Start(b) ==
  /\ Move(b, "new", "pinning")
  /\ Recount(wanted[b], 1)
  /\ sent' = sent + 1
  /\ UNCHANGED <<free, pinned, mutes, claims, cursor, blame, scanner>>

\* Pinning a muted cown wakes it.
Pin(b) ==
  LET loose == wanted[b] \ pinned
      c == Least(loose)
  IN /\ stage[b] = "pinning" /\ loose # {}
     /\ cursor' = [cursor EXCEPT ![b] = c]
     /\ pinned' = pinned \cup {c}
     /\ muted' = muted \ {c}
     /\ free' = free \cup (muted \cap {c})
     /\ UNCHANGED <<mutedBy, counts, stage, claims, blame, scanner>>

AllPinned(b) ==
  /\ Move(b, "pinning", "taking") /\ wanted[b] \subseteq pinned
  /\ UNCHANGED <<free, pinned, mutes, counts, claims, cursor, blame, scanner>>

\* Cowns are taken in ascending order, so that no wait is circular.
Take(b) ==
  LET c == Least(wanted[b])
  IN /\ stage[b] = "taking" /\ wanted[b] # {} /\ c \in free
     /\ cursor' = [cursor EXCEPT ![b] = c]
     /\ free' = free \ {c}
     /\ wanted' = [wanted EXCEPT ![b] = @ \ {c}]
     /\ owned' = [owned EXCEPT ![b] = @ \cup {c}]
     /\ UNCHANGED <<pinned, mutes, counts, stage, blame, scanner>>

AllTaken(b) ==
  /\ Move(b, "taking", "running") /\ wanted[b] = {}
  /\ UNCHANGED <<free, pinned, mutes, counts, claims, cursor, blame, scanner>>

\* Only a behaviour with no overloaded cown of its own may blame one.
Run(b) ==
  /\ Move(b, "running", "releasing")
  /\ \E S \in Few(owned[b] \ muted) : overloaded' = overloaded \cup S
  /\ \/ UNCHANGED <<blamed, victims>>
     \/ /\ owned[b] \cap overloaded' = {}
        /\ \E c \in overloaded' : blamed' = [blamed EXCEPT ![b] = c]
        /\ victims' = [victims EXCEPT ![b] = owned[b] \ pinned]
  /\ UNCHANGED <<free, pinned, mutes, counts, claims, cursor, scanner>>

Release(b) ==
  /\ Move(b, "releasing", "done")
  /\ IF blamed[b] = None THEN UNCHANGED mutes
     ELSE /\ muted' = muted \cup victims[b]
          /\ mutedBy' = [mutedBy EXCEPT ![blamed[b]] = @ \cup victims[b]]
  /\ free' = free \cup (owned[b] \ victims[b])
  /\ Recount(owned[b], -1)
  /\ owned' = [owned EXCEPT ![b] = {}]
  /\ victims' = [victims EXCEPT ![b] = {}]
  /\ UNCHANGED <<overloaded, pinned, sent, wanted, cursor, blamed, scanner>>

Behave(b) ==
  Start(b) \/ Pin(b) \/ AllPinned(b) \/ Take(b) \/ AllTaken(b) \/ Run(b) \/ Release(b)

-----------------------------------------------------------------------------
Relieved(c) == mutedBy[c] # {} /\ demand[c] = 0

Look(from, to) ==
  /\ scanner = from /\ scanner' = to
  /\ UNCHANGED <<free, pinned, mutes, counts, stage, claims, cursor, blame>>

BeginScan == sent = BehaviourCount /\ Look("waiting", "scanning")
FindSet   == (\E c \in Cowns : Relieved(c)) /\ Look("scanning", "unmuting")
EndScan   == (\A c \in Cowns : mutedBy[c] = {}) /\ Look("scanning", "done")

UnmuteSet ==
  LET c == CHOOSE c \in Cowns : Relieved(c)
  IN /\ scanner = "unmuting" /\ scanner' = "scanning"
     /\ muted' = muted \ mutedBy[c]
     /\ free' = free \cup mutedBy[c]
     /\ mutedBy' = [mutedBy EXCEPT ![c] = {}]
     /\ UNCHANGED <<pinned, counts, stage, claims, cursor, blame>>

Scan == BeginScan \/ FindSet \/ UnmuteSet \/ EndScan

-----------------------------------------------------------------------------
Finished == scanner = "done" /\ \A b \in Behaviours : stage[b] = "done"
Rest     == Finished /\ UNCHANGED vars

Next == Scan \/ Rest \/ \E b \in Behaviours : Behave(b)

Spec ==
  /\ Init /\ [][Next]_vars
  /\ WF_vars(Scan)
  /\ \A b \in Behaviours : WF_vars(Behave(b))
=============================================================================
