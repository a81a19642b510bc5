-- Two-phase commit: a coordinator collects votes, and announces one decision.

spec* COMMIT
  sort Site .
  data Phase = working | prepared | committed | aborted .
  data Decision = pending | commit | abort .
  var R : Site .

  state Sys .
  observe phase(R : Site) : Phase initially working .
  observe votes : Set{Site} initially empty .
  observe decision : Decision initially pending .

  action vote(R : Site) when phase(R) = working
    phase(R) := prepared .
    votes := insert(R, votes) .
  action give-up(R : Site) when phase(R) = working
    phase(R) := aborted .

  action decide-commit when decision = pending ∧ (∀ R . R in votes)
    decision := commit .
  action decide-abort when decision = pending
    decision := abort .

  action learn(R : Site) when decision ≠ pending
    phase(R) := if decision = commit then committed else aborted fi .
