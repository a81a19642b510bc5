"""`prove` and `translate` on TLA+ modules."""

from tla_proving import LOCK, module, prove, verdicts

from hiddenprove import api
from hiddenprove.api.translating import translate_file
from hiddenprove.batch.recorder import Recorder


def test_lemmas_are_found_and_the_proof_replays(tmp_path):
    output = tmp_path / "out" / "found.proof"
    assert verdicts(prove(module(tmp_path, LOCK), "Mutex", output=output)) == {"Mutex": "proved"}
    replayed = verdicts(api.check(output))
    assert set(replayed.values()) == {"proved"}
    assert {"Mutex", "Mutex-1"} <= replayed.keys()


def test_a_false_hint_is_dropped_and_a_dead_action_is_reported(tmp_path):
    report = prove(module(tmp_path, LOCK), "Mutex", using=["Idle", "Typed", "Held"])
    assert verdicts(report) == {"Mutex": "proved"}
    warnings = [d.message for d in report.diagnostics if d.severity == "warning"]
    assert warnings[0].startswith("Idle is left out")
    assert warnings[1:] == ["action `Crash` never fires, whatever the constants"]


def test_a_hint_is_never_assumed(tmp_path):
    body = "VARIABLE x\nSpec == x = 0 /\\ [][x' = x + 1]_x\nSmall == x < 10^9\nAlso == x # 10^9"
    assert verdicts(prove(module(tmp_path, body), "Also", using=["Small"])) == {"Also": "open"}


def test_a_false_invariant_has_a_trace(tmp_path):
    (result,) = prove(module(tmp_path, LOCK), "Idle").results
    assert result.verdict == "refuted"
    assert [state.values["free"] for state in result.trace] == ["TRUE", "FALSE"]


def test_a_counterexample_obeys_the_assumptions(tmp_path):
    body = (
        "CONSTANT N\nASSUME N \\in 50..60\nVARIABLE x\nSpec == x = N /\\ [][FALSE]_x\nBig == x > 9"
    )
    assert verdicts(prove(module(tmp_path, body), "Big")) == {"Big": "proved"}


def test_contradictory_assumptions_prove_nothing(tmp_path):
    body = (
        "CONSTANT N\nASSUME N = 1 /\\ N = 2\nVARIABLE x\nSpec == x = 0 /\\ [][FALSE]_x\nI == x = 1"
    )
    assert verdicts(prove(module(tmp_path, body), "I")) == {"I": "inconsistent"}


def test_termination_from_a_variant(tmp_path):
    body = r"""
CONSTANT N
ASSUME N \in Nat
VARIABLE n
Down == n > 0 /\ n' = n - 1
Spec == n = N /\ [][Down]_n /\ WF_n(Down)
Ends == <>(n = 0)
"""
    report = prove(module(tmp_path, body), properties=["Ends"], variant="n")
    assert verdicts(report) == {"Ends": "proved"}


def test_the_printed_translation_loads_and_proves(tmp_path):
    (tmp_path / "m.spec").write_text(translate_file(Recorder(), module(tmp_path, LOCK)), "utf-8")
    (tmp_path / "m.proof").write_text(
        "load m.spec\nlemma typed in M : Typed(S) .\nlemma held in M : Held(S) .\n"
        "theorem mutex in M : Mutex(S) .\nproof\n  induction on S with typed, held\nqed\n"
        "theorem idle in M : Idle(S) .\nproof\n  induction on S\nqed\n"
    )
    found = verdicts(api.check(tmp_path / "m.proof"))
    assert found == {"typed": "proved", "held": "proved", "mutex": "proved", "idle": "open"}


def test_names_that_the_translation_uses_are_free_for_the_module(tmp_path):
    body = r"""
CONSTANTS S, add, State
VARIABLES mem, a_b, reached
int(not, p) == \A if \in S : \E X \in S : X = if /\ not = p
Spec == mem = add /\ a_b = add /\ reached = State /\ [][FALSE]_<<mem, a_b, reached>>
on == int(mem, a_b) /\ reached = State
"""
    assert verdicts(prove(module(tmp_path, body), "on")) == {"on": "proved"}


def test_prove_takes_the_printed_translation(tmp_path):
    (tmp_path / "m.spec").write_text(translate_file(Recorder(), module(tmp_path, LOCK)), "utf-8")
    report = api.prove(
        tmp_path / "m.spec", module="M", invariants=["Mutex"], using=["Typed", "Held"]
    )
    assert verdicts(report) == {"Mutex": "proved"}


def test_prove_takes_a_theorem_without_a_proof(tmp_path):
    module(tmp_path, LOCK)
    (tmp_path / "m.proof").write_text("load M.tla\ntheorem t in M : Spec => []Typed .\n")
    assert verdicts(api.prove(tmp_path / "m.proof")) == {"t": "proved"}


def test_one_name_is_not_both_an_invariant_and_a_property(tmp_path):
    (error,) = prove(module(tmp_path, LOCK), "Idle", properties=["Idle"]).diagnostics
    assert error.message == "`Idle` is given both as an invariant and as a property"


def test_a_specification_of_another_form_is_refused_at_its_definition(tmp_path):
    body = "VARIABLE x\nSpec == x = 0 /\\ [][x' > x]_x /\\ [][x' < 3]_x\nSmall == x < 3"
    (error,) = prove(module(tmp_path, body), "Small").diagnostics
    assert (error.severity, error.position.line) == ("error", 4)
