"""The text of an attempt replays to the very cases that the attempt has."""

import random

import pytest

from hiddenprove.interactive.attempts import advance, take_up
from hiddenprove.interactive.scripts import proof_text
from hiddenprove.interactive.work import Work
from hiddenprove.languages.proof import parse_steps
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import Verdict
from hiddenprove.search.document import Document

STEPS = [
    "induction on Q",
    "induction on R from the right",
    "cases Q",
    "cases R",
    "cases get(Q)",
    "split Q = R",
    "have h : get(Q) = R",
    "use nonempty",
    "use nonempty with Q := R",
    "auto",
]


def work_of(text, path):
    return Work.read(Document.parse(text, path))


@pytest.mark.parametrize("file", ["streams", "objects", "qlock-tutorial"])
def test_shipped_proofs_survive_being_taken_up_and_written_again(project, file):
    path = project / f"proofs/{file}.proof"
    work = work_of(path.read_text("utf-8"), path)
    for name in work.own:
        attempt = take_up(work, name)
        assert (attempt.current, attempt.warnings) == (None, ())
        work = work.with_proof(attempt.name, proof_text(attempt.cases))
    assert {result.verdict for result in work.results(work.own)} == {Verdict.PROVED}


@pytest.mark.parametrize("seed", range(4))
def test_random_steps_are_written_as_they_were_taken(project, seed):
    choose = random.Random(seed).choice
    text = "load qlock.spec\nlemma false-one in QUEUE : get(Q, R) = get(R) ."
    work = work_of(text, project / "specs/x.proof")
    attempt = take_up(work, "false-one")
    work, attempt = advance(work, attempt, {(): parse_steps(choose(STEPS[:6]), "")[0]})
    for _ in range(5):
        step = parse_steps(choose(STEPS), "")[0]
        try:
            work, attempt = advance(work, attempt, {choose(attempt.cases.open): step})
        except InputError as error:
            assert "unknown variable" in str(error) or "does not occur" in str(error)
    (result,) = Work.read(work.document).results(["false-one"])
    assert {case.reason for case in result.open_cases} == {"admitted"}
    paths = [attempt.cases[address].goal.path for address in attempt.cases.open]
    assert [case.path for case in result.open_cases] == paths


def test_a_step_that_no_longer_fits_is_left_out_with_a_warning(project):
    text = "load qlock.spec\nlemma l in QUEUE : top(Q) = Q .\nproof\n  cases gone(Q)\nqed"
    attempt = take_up(work_of(text, project / "specs/x.proof"), "l")
    assert attempt.current == ()
    assert "`cases gone(Q)` is left out" in attempt.warnings[0].message
