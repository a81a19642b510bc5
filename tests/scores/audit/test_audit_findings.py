"""Each way in which passages can fail to be a proof."""

import random
import re

import pytest
from audit_workbench import CASES, STICK, Audited, Case, score, step

BOTH = {"alone": "proved", "holds": "proved"}


def without(*places):
    return [case for place, case in enumerate(CASES) if place not in places]


def test_a_whole_score_is_proved_in_silence():
    run = Audited(score(CASES))
    assert (run.verdicts, run.said, run.code) == (BOTH, "", 0)


@pytest.mark.parametrize(
    ("places", "finding"),
    [((0,), "the base case dawn"), ((5, 6), "the step for drop"), ((9,), "a branch")],
)
def test_a_missing_passage_is_printed_ready_to_paste(places, finding):
    holed = score(without(*places))
    run = Audited(holed)
    assert run.code == 3
    assert re.search(rf"score:\d+:\d+: warning: \w+ lacks {finding}", run.said)
    pasted = Audited(holed + run.cases[0].suggestion)
    assert "lacks" not in pasted.said
    assert pasted.code == (3 if "step" in finding else 0)


def test_an_unrelated_invariant_stays_proved():
    run = Audited(score([*without(0), Case((), "sane(r,a)")]))
    assert run.verdicts == {"alone": "open", "holds": "open", "sane": "proved"}
    assert run.report.results[1].message == "it rests on what is not proved: alone"


def test_a_residue_is_shown_though_the_prover_could_close_the_case():
    run = Audited(score([*without(8, 9), step("holds", "a", "grab")]))
    assert run.code == 3
    assert re.search("does not reduce to true, but to .* implies ", run.said)


def test_a_failed_try_is_harmless_beside_its_cases():
    run = Audited(score([step("holds", "a", "grab"), *CASES]))
    assert run.verdicts == BOTH
    assert "redundant" in run.said


def test_a_contradictory_case_needs_its_passage():
    first = CASES[5].assuming("(a = b) = false").assuming("a = c")
    rest = [
        *without(5),
        CASES[5].assuming("a = b"),
        CASES[5].assuming("(a = b) = false").assuming("(a = c) = false"),
        first.assuming("(b = c) = false"),
    ]
    assert Audited(score(rest)).code == 3
    run = Audited(score([*rest, first.assuming("b = c")]))
    assert run.verdicts == BOTH
    assert "contradict each other" in run.said


def test_an_assumption_that_already_reduces_to_true_is_no_split():
    run = Audited(score([*without(1), CASES[1].assuming("talks(r,a) = false")]))
    assert run.verdicts == BOTH
    assert "no opposite case" in run.said


@pytest.mark.parametrize(
    "case",
    [
        CASES[11].citing("mute(r,a)"),
        CASES[11].assuming("talks(R:Room, A:Guest) = false"),
    ],
)
def test_a_lemma_that_is_never_proved(case):
    run = Audited(score([*without(11), case]))
    assert run.code == 3
    assert "a lemma that the score never proves" in run.said


def test_an_equation_in_a_module_of_the_score_is_no_axiom():
    cheat = "mod CHEAT { pr(STICK) eq talks(R:Room, A:Guest) = false . }\n"
    run = Audited(cheat + Case((), "mute(r,a)").text("CHEAT"))
    assert run.verdicts == {"mute": "open"}


def test_a_module_of_lemmas_adds_no_axiom_to_the_specification():
    cheat = """mod CHEAT { pr(STICK) op fine : Room -> Bool .
    eq fine(R:Room) = true . eq talks(R:Room, A:Guest) = false . }\n"""
    run = Audited(cheat + "".join(Case((), red).text("CHEAT") for red in ("mute(r,a)", "fine(r)")))
    assert run.verdicts["mute"] == "open"
    assert "score:2:30: warning: the premise mute is used in a circle" in run.said


GLUE = """mod* GLUE { [G] op f : G G -> G . ops p all : G -> Bool . op sym : G G -> Bool .
  vars A B : G . eq all(A) = p(A) . eq sym(A, B) = (f(A, B) = f(B, A)) . }"""


@pytest.mark.parametrize(
    ("added", "reds"),
    [
        ("op f : G G -> G {comm}", "red sym(a, b) ."),
        ("[G < H] op p : H -> Bool . eq p(X:H) = true .", "red all(a) ."),
        ("ops u v : -> G {constr} eq p(u) = true . eq p(v) = true .", "red all(u) . red all(v) ."),
    ],
)
def test_a_module_of_lemmas_may_not_change_the_specification(added, reds):
    later = f"mod LATER {{ pr(GLUE) {added} op fine : G -> Bool . eq fine(A:G) = true . }}"
    run = Audited(f"{later} open LATER . ops a b : -> G . {reds} red fine(a) . close", GLUE)
    assert [result.verdict for result in run.report.results] == ["open", "proved"]
    assert run.report.results[0].message.startswith("LATER changes")


@pytest.mark.parametrize(
    "home",
    [
        "mod HOME { pr(GLUE * {op all -> every}) }",
        "mod D { pr(GLUE) op every : G -> Bool } mod HOME { pr(D) eq every(A:G) = p(A) . }",
    ],
)
def test_the_axioms_end_where_the_invariant_is_defined(home):
    cheat = "mod CHEAT { pr(HOME) eq p(A:G) = true . }"
    run = Audited(f"{home} {cheat} open CHEAT . op a : -> G . red every(a) . close", GLUE)
    assert run.verdicts == {"every": "open"}


def test_a_lemma_beside_the_invariants_is_pointed_out():
    home = "mod INV { pr(GLUE) op inv : G -> Bool eq inv(A:G) = p(A) .\neq p(A:G) = true . }"
    run = Audited(home + " open INV . op a : -> G . red inv(a) . close", GLUE)
    assert re.match("score:2:1: warning: INV .* count as axioms", run.said)


@pytest.mark.parametrize("case", [CASES[11].citing("z"), CASES[11].assuming("z = true")])
def test_a_boolean_constant_that_nothing_names(case):
    constants = "op r : -> Room . ops a c : -> Guest . op z : -> Bool .\n"
    run = Audited(score(without(11)) + case.text(constants=constants))
    assert "no part of a complete split" in run.said


def test_a_premise_at_the_successor_needs_an_order():
    early = CASES[11].citing("alone(drop(r,c),a,c)")
    late = CASES[6].citing("holds(drop(r,c),a)")
    assert Audited(score([*without(11), early])).verdicts == BOTH
    run = Audited(score([*without(6, 11), early, late]))
    assert run.code == 3
    assert "at the successor in a circle" in run.said


@pytest.mark.parametrize("premise", ["mute(r,a)", "mute(drop(r,c),a)"])
def test_a_false_invariant_cannot_support_itself(premise):
    run = Audited(score([Case((), f"{premise} implies mute(r,a)")]))
    assert run.verdicts == {"mute": "open"}
    assert "circle" in run.said


def test_a_constant_that_is_not_fresh():
    narrow = Case((), "holds(r,a) implies holds(drop(r,a),a)")
    cases = [narrow.assuming(f"talks(r,a) = {value}") for value in ("true", "false")]
    run = Audited(score([*without(10, 11), *cases]))
    assert run.code == 3
    assert "the constant a is not fresh" in run.said


@pytest.mark.parametrize(
    "definition",
    [
        "eq same(A, B) = (A == B) .",
        "eq same(A, B) = (A = B) . eq (A = B) = (A == B) .",
        "eq same(A, A) = true . eq same(A, B) = false {owise} .",
    ],
)
def test_unknown_values_are_not_unequal(definition):
    spec = f"""mod* M {{ [G] ops same apart : G G -> Bool . vars A B : G .
    {definition} eq apart(A, B) = not same(A, B) . }}"""
    run = Audited("open M . ops a b : -> G . red apart(a, b) . close", spec)
    assert run.verdicts == {"apart": "open"}
    assert "takes unknown values to be unequal" in run.said


def test_actions_that_are_no_constructors():
    run = Audited(score(CASES), STICK.replace(" {constr}", ""))
    assert set(run.verdicts.values()) == {"open"}
    assert "has no constructors" in run.said


def test_every_mutation_is_caught():
    chance = random.Random(7)
    extras = ["talks(r,d) = true", "talks(r,d) = false"]
    for place, case in enumerate(CASES):
        for mutants in [], [case.assuming(chance.choice(extras))], [case.citing("mute(r,a)")]:
            cases = [*without(place), *mutants]
            if mutants and case.red != mutants[0].red and chance.random() < 0.5:
                cases.append(Case((), "mute(dawn,a)"))
            chance.shuffle(cases)
            run = Audited(score(cases))
            assert (run.code, run.verdicts["alone"]) == (3, "open"), (case, mutants)


def test_an_invariant_defined_on_a_subsort_is_claimed_of_the_whole_sort():
    spec = "mod* M { [Calm < Room] op quiet : Room -> Bool . eq quiet(C:Calm) = true . }"
    run = Audited("open M . op c : -> Calm . red quiet(c) . close", spec)
    assert run.verdicts == {"quiet": "open"}
