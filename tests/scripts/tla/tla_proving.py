"""Small TLA+ modules, and the jobs that decide them."""

from hiddenprove import api

LOCK = r"""
CONSTANT Procs
VARIABLES pc, free
vars == <<pc, free>>
Init == pc = [p \in Procs |-> "idle"] /\ free = TRUE
Enter(p) == pc[p] = "idle" /\ free /\ free' = FALSE /\ pc' = [pc EXCEPT ![p] = "in"]
Leave(p) == pc[p] = "in" /\ free' = TRUE /\ pc' = [pc EXCEPT ![p] = "idle"]
Crash(p) == pc[p] = "lost" /\ free' = TRUE /\ UNCHANGED pc
Spec == Init /\ [][\E p \in Procs : Enter(p) \/ Leave(p) \/ Crash(p)]_vars
Mutex == \A p, q \in Procs : pc[p] = "in" /\ pc[q] = "in" => p = q
Typed == pc \in [Procs -> {"idle", "in"}] /\ free \in BOOLEAN
Held == \A p \in Procs : pc[p] = "in" => ~free
Idle == \A p \in Procs : pc[p] = "idle"
"""


def module(folder, body):
    path = folder / "M.tla"
    header = "---- MODULE M ----\nEXTENDS Integers, Sequences, FiniteSets, TLC\n"
    path.write_text(f"{header}{body}\n====\n", "utf-8")
    return path


def prove(path, *invariants, **options):
    return api.prove(path, invariants=invariants, **options)


def check(folder, body, proofs):
    module(folder, body)
    (folder / "m.proof").write_text(f"load M.tla\n{proofs}", "utf-8")
    return api.check(folder / "m.proof")


def verdicts(report):
    assert [str(d) for d in report.diagnostics if d.severity == "error"] == []
    return {result.name: result.verdict for result in report.results}
