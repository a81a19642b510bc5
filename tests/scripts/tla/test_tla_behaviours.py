"""The state sort has the behaviours of the specification: no more, and above all no fewer."""

import pytest
from tla_proving import LOCK, check, verdicts

from hiddenprove import api

INDUCTION = "proof\n  induction on S\nqed\n"


@pytest.mark.parametrize(
    ("specification", "invariant", "verdict"),
    [
        ("x = 0 /\\ y = 0 /\\ [][x' = x /\\ y' = y + 1]_<<x, y>>", "x = 0", "proved"),
        ("x = 0 /\\ y = 0 /\\ [][x = 1 /\\ x' = 2]_<<x, y>>", "x = 0", "proved"),
        ("x = 0 /\\ x = 1 /\\ [][x' = 2]_<<x, y>>", "FALSE", "proved"),
        ("x = 0 /\\ y = 0 /\\ [][x' = x]_<<x, y>>", "y = 0", "open"),
        ("x = 0 /\\ y = 0 /\\ [][FALSE]_x", "y = 0", "open"),
        ("x = 0 /\\ [][UNCHANGED <<x, y>>]_<<x, y>>", "y = 0", "open"),
        ("x \\in {0, 1} /\\ y = x /\\ [][FALSE]_<<x, y>>", "y = 0", "open"),
        ("x = 0 /\\ y = 0 /\\ [][x' = 0 \\/ y' = 0]_<<x, y>>", "x = 0", "open"),
        ("x = 0 /\\ y = 0 /\\ [][x' = 0 \\/ y' = 0]_<<x, y>>", "x = 0 \\/ y = 0", "proved"),
        ("x = 0 /\\ y = 0 /\\ [][~(x' # 0) /\\ y' = x']_<<x, y>>", "y = 0", "proved"),
        ("x = 0 /\\ y = 0 /\\ [][x' = 1 => y' = 0]_<<x, y>>", "y = 0", "open"),
        ("x = 0 /\\ [][x' = 1 \\/ \\E n \\in y : x' = 0]_<<x, y>>", "x = 0", "open"),
        ("x = 0 /\\ [][\\A n \\in y : x' = 0]_<<x, y>>", "x = 0", "open"),
        ("x = 0 /\\ [][CASE y = 1 -> x' = 0]_<<x, y>>", "x = 0", "open"),
    ],
)
def test_induction(tmp_path, specification, invariant, verdict):
    theorem = f"theorem t in M : Spec => []({invariant}) .\n{INDUCTION}"
    report = check(tmp_path, f"VARIABLES x, y\nSpec == {specification}", theorem)
    assert verdicts(report) == {"t": verdict}


COUNTDOWN = r"""
CONSTANT N
ASSUME N \in Nat
VARIABLE n
Down == n > 0 /\ n' = n - 1
Unfair == n = N /\ [][Down]_n
Spec == Unfair /\ WF_n(Down)
Stuck == n = N /\ [][n > 1 /\ Down]_n /\ WF_n(n > 1 /\ Down)
Bouncing == n = N /\ [][Down \/ n' = N]_n /\ WF_n(Down)
"""


@pytest.mark.parametrize(
    ("specification", "goal", "verdict"),
    [
        ("Spec", "<>(n = 0) by variant n", "proved"),
        ("Spec", "<>[](n = 0) /\\ (n = N ~> n = 0) by variant 2 * n", "proved"),
        ("Spec", "[][n' < n]_n", "proved"),
        ("Spec", "[][n' > n]_n", "open"),
        ("Spec", "<>(n = 0) by variant 0", "open"),
        ("Spec", "<>(n = 0) by variant n - 1", "open"),
        ("Spec", "<>(n = 1) by variant n", "open"),
        ("Unfair", "<>(n = 0) by variant n", "open"),
        ("Stuck", "<>(n = 0) by variant n", "open"),
        ("Bouncing", "<>(n = 0) by variant n", "open"),
    ],
)
def test_steps_and_termination(tmp_path, specification, goal, verdict):
    proofs = (
        f"lemma typed in M : {specification} => [](n \\in Nat) .\n{INDUCTION}"
        f"theorem t in M : {specification} => {goal} .\nproof\n  use typed\nqed\n"
    )
    assert verdicts(check(tmp_path, COUNTDOWN, proofs)) == {"typed": "proved", "t": verdict}


@pytest.mark.parametrize(
    ("sentence", "message"),
    [
        ("Spec => <>(n = 0) /\\ [](n < 9)", "give a variant"),
        ("Spec => <>(n = 0) \\/ [](n = 1) by variant n", "a variant proves only"),
        ("[](n = 0)", "has the form"),
        ("Spec => [](n = )", "syntax error"),
        ("Spec => []Nope", "Nope"),
    ],
)
def test_bad_theorems(tmp_path, sentence, message):
    (error,) = check(tmp_path, COUNTDOWN, f"theorem t in M : {sentence} .\n").diagnostics
    assert message in error.message
    assert (error.position.file, error.position.line) == (str(tmp_path / "m.proof"), 2)


def test_an_operator_within_its_own_argument_captures_nothing(tmp_path):
    body = r"""
VARIABLE x
Spec == x = 0 /\ [][FALSE]_x
Each(P(_)) == \A i \in {1, 2} : P(i)
Same == Each(LAMBDA y : Each(LAMBDA z : <>(y = z)))
"""
    theorem = "theorem t in M : Spec => Same by variant 0 .\nproof\n  close\nqed"
    assert verdicts(check(tmp_path, body, theorem)) == {"t": "open"}


@pytest.mark.parametrize("source", ["Can(A) == ENABLED A", "INSTANCE Library"])
def test_a_mapped_variable_does_not_reach_enabled_as_an_argument(tmp_path, source):
    inner = f"VARIABLE v\n{source}\nFree == Can(v' = 1)"
    for name, text in {"Library": "Can(A) == ENABLED A", "Inner": inner}.items():
        (tmp_path / f"{name}.tla").write_text(f"---- MODULE {name} ----\n{text}\n====\n")
    body = "VARIABLE x\nI == INSTANCE Inner WITH v <- 0\nSpec == x = 0 /\\ [][I!Free /\\ x' = 1]_x"
    (error,) = check(
        tmp_path, body, f"theorem t in M : Spec => [](x = 0) .\n{INDUCTION}"
    ).diagnostics
    assert "ENABLED" in error.message


def test_a_proof_may_pass_over_a_recursion(tmp_path):
    body = r"""
VARIABLES x, y
sum[n \in Nat] == IF n = 0 THEN y ELSE n + sum[n - 1]
Spec == x = 0 /\ y = 0 /\ [][x' = x + 1 /\ y' = sum[x]]_<<x, y>>
"""
    proofs = f"theorem typed in M : Spec => [](x \\in Nat) .\n{INDUCTION}"
    proofs += "theorem same in M : Spec => [][UNCHANGED sum]_x .\nproof\n  use typed\nqed"
    report = check(tmp_path, body, proofs)
    assert verdicts(report) == {"typed": "proved", "same": "open"}
    assert any("nothing about the value of `sum`" in d.message for d in report.diagnostics)


def test_a_failed_step_shows_both_states(tmp_path):
    body = LOCK.replace('"in"', '"über"')
    proofs = f"theorem t in M : Spec => [](Typed /\\ Mutex) .\n{INDUCTION}"
    (case,) = check(tmp_path, body, proofs).results[0].open_cases
    assert case.path == ("Enter(S, P)",)
    assert "/\\ free = TRUE" in case.assumptions
    assert any(
        line.startswith("/\\ pc' = ") and line.count('"über"') == 2 for line in case.assumptions
    )
    assert "is not reachable" in case.reason


def test_a_failed_step_without_an_instance_shows_formulas(tmp_path):
    body = "CONSTANT F(_)\nVARIABLE x\nSpec == x = 0 /\\ [][x' = F(x) + 1]_x"
    proofs = f"theorem t in M : Spec => [](x \\in Nat) .\n{INDUCTION}"
    (case,) = check(tmp_path, body, proofs).results[0].open_cases
    assert (case.assumptions[-1], case.goal) == ("x' = F(x) + 1", "x' \\in Nat")


def test_lemmas_carry_across_files_and_certificates_verify(tmp_path):
    check(tmp_path, LOCK, f"lemma typed in M : Spec => []Typed .\n{INDUCTION}")
    (tmp_path / "more.proof").write_text(
        "load m.proof\nlemma held in M : Spec => []Held .\ntheorem mutex in M : Spec => []Mutex .\n"
        "proof\n  use typed\n  induction on S with held\n  case Enter\n    auto\nqed\n"
    )
    wanted = {"held": "proved", "mutex": "proved"}
    assert verdicts(api.check(tmp_path / "more.proof", certificates=tmp_path / "c")) == wanted
    verified = api.verify(tmp_path / "c")
    assert verdicts(verified) == wanted
    assert verified.results[0].assumes == ("Z3",)


def test_a_configuration_fixes_constants(tmp_path):
    (tmp_path / "M.cfg").write_text("CONSTANT N = 2")
    theorem = f"theorem t in M : Spec => [](n \\in 0..2) .\n{INDUCTION}"
    assert verdicts(check(tmp_path, COUNTDOWN, theorem)) == {"t": "open"}
    assert verdicts(check(tmp_path, COUNTDOWN, f"load M.cfg\n{theorem}")) == {"t": "proved"}


def test_a_configuration_that_breaks_an_assumption_proves_nothing(tmp_path):
    (tmp_path / "M.cfg").write_text("CONSTANT N = -1")
    theorem = f"load M.cfg\ntheorem t in M : Spec => [](n = 7) .\n{INDUCTION}"
    (result,) = check(tmp_path, COUNTDOWN, theorem).results
    assert result.verdict == "inconsistent"
    assert "contradict each other: M.tla:" in result.message


def test_a_second_configuration_does_not_replace_the_first(tmp_path):
    (tmp_path / "Big.cfg").write_text("CONSTANT N = 9")
    (tmp_path / "Small.cfg").write_text("CONSTANT N = 2")
    proofs = f"load Big.cfg\ntheorem t in M : Spec => [](n \\in 0..2) .\n{INDUCTION}load Small.cfg"
    report = check(tmp_path, COUNTDOWN, proofs)
    assert not report.results
    assert "M has Big.cfg already" in report.diagnostics[0].message
