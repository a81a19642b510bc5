"""The step `rank`, with its terms in TLA+."""

import pytest
from tla_proving import check

GATE = r"""
CONSTANT Cars
VARIABLES at, open
vars == <<at, open>>
Init == at = [c \in Cars |-> 3] /\ open = FALSE
Roll_On(c) == at[c] > 1 /\ at' = [at EXCEPT ![c] = @ - 1] /\ UNCHANGED open
Pass(c) == at[c] = 1 /\ open /\ at' = [at EXCEPT ![c] = 0] /\ UNCHANGED open
Swing == open' = ~open /\ UNCHANGED at
Next == Swing \/ \E c \in Cars : Roll_On(c) \/ Pass(c)
Fair(c) == WF_vars(Roll_On(c)) /\ SF_vars(Pass(c))
Spec == Init /\ [][Next]_vars /\ WF_vars(Swing) /\ \A c \in Cars : Fair(c)
Typed == at \in [Cars -> 0..3] /\ open \in BOOLEAN
"""
NEAR = r"\A c \in Cars : at[c] > 1 ~> at[c] = 1"
THROUGH = r"\A c \in Cars : [](at[c] = 1 => <>(at[c] = 0))"
BY_STRONG_FAIRNESS = "rank by Pass(c)\n  case enabled\n    rank by Swing"


def report(folder, formula, steps, model=GATE):
    typed = "lemma typed in M : Spec => []Typed .\nproof\n  induction on S\nqed\n"
    goal = f"theorem goal in M : Spec => {formula} .\nproof\n  use typed\n  {steps}\nqed\n"
    return check(folder, model, typed + goal)


@pytest.mark.parametrize(
    ("formula", "steps"),
    [
        (NEAR, "rank at[c] by Roll_On(c)"),
        (THROUGH, BY_STRONG_FAIRNESS),
        ("[]<>open", "rank by Swing"),
        (r"\A c \in Cars : <>(at[c] = 1)", "rank at[c] while at[c] > 1 by Roll_On(c)"),
    ],
)
def test_each_form_is_proved(tmp_path, formula, steps):
    goal = report(tmp_path, formula, steps).results[-1]
    assert (goal.verdict, goal.caveats) == ("proved", ())


@pytest.mark.parametrize(
    ("formula", "steps", "edit", "stuck"),
    [
        (NEAR, "rank 0 - at[c] by Roll_On(c)", ("", ""), "rank(Roll-On)"),
        (NEAR, "rank at[c] by Swing", ("", ""), "progress(Swing)"),
        (THROUGH, "rank by Pass(c)", ("SF_", "WF_"), "ready"),
        (NEAR, "rank at[c] by Roll_On(c)", (r"c \in Cars : Fair", r"c \in {} : Fair"), "ready"),
        (NEAR, "rank at[c] by Roll_On(c)", ("WF_vars(Roll", "WF_open(Roll"), "ready"),
    ],
)
def test_a_wrong_argument_leaves_its_case_open(tmp_path, formula, steps, edit, stuck):
    goal = report(tmp_path, formula, steps, GATE.replace(*edit)).results[-1]
    assert goal.verdict == "open"
    assert stuck in [case.path[0] for case in goal.open_cases]


@pytest.mark.parametrize(
    ("formula", "steps", "message"),
    [
        (NEAR, "rank at[c] by Init", "not assumed to be fair"),
        (NEAR, "rank att[c] by Roll_On(c)", "did you mean `at`"),
        ("<>[]open", "rank by Swing", "`[]` is not supported here"),
        (r"[]<>open /\ []<>~open", "rank by Swing", "`rank` proves one formula"),
    ],
)
def test_a_mistake_is_explained(tmp_path, formula, steps, message):
    found = report(tmp_path, formula, steps)
    assert found.exit_code == 2
    assert message in found.diagnostics[-1].message


@pytest.mark.parametrize(
    ("formula", "steps", "edit", "message"),
    [
        (r"\A c \in Cars : at[c] = 7 ~> open", "auto", ("", ""), "no reachable state"),
        ("[]<>open", "rank by Swing", (r"Swing \/ ", ""), "no part of the next-state relation"),
    ],
)
def test_a_theorem_that_holds_for_want_of_runs_has_a_caveat(
    tmp_path, formula, steps, edit, message
):
    (caveat,) = report(tmp_path, formula, steps, GATE.replace(*edit)).results[-1].caveats
    assert caveat.kind == "vacuous"
    assert message in caveat.message
