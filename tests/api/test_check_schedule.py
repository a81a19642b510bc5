"""The order of jobs, and what passes between them, with each task in a workbench of its own."""

from dataclasses import replace
from pathlib import Path

import pytest

import hiddenprove
from hiddenprove.api import check_tasks
from hiddenprove.api.tasks import Performer
from hiddenprove.batch.cache import Cache
from hiddenprove.batch.codec import dump, load
from hiddenprove.batch.jobs import Answer, Kind, Request, Task, timed_out
from hiddenprove.batch.schedule import Schedule
from hiddenprove.scripts.replay import Replay
from hiddenprove.scripts.statements import Development


def perform(task):
    return load(Answer, dump(Performer().perform(load(Task, dump(task)), lambda news: None)))


def run(paths=("peano.proof",), folder=None, answer=perform):
    schedule = Schedule(
        [Request("check", (str(path),)) for path in paths], Cache(folder), (), False
    )
    while tasks := list(iter(schedule.take, None)):
        for task in reversed(tasks):
            schedule.finish(task.job, answer(task))
    assert schedule.done
    return [finding for _, finding in schedule.findings()]


@pytest.fixture
def searches(monkeypatch):
    names, prove = [], Replay._prove

    def counting(self, group):
        names.append(group[0].name)
        return prove(self, group)

    monkeypatch.setattr(Replay, "_prove", counting)
    return names


@pytest.mark.parametrize("name", ["qlock-tutorial", "reverse"])
def test_shared_lemmas_give_the_results_of_one_replay(project, name):
    path = project / "proofs" / f"{name}.proof"
    development = Development(path)
    replay = Replay(development)
    found = [finding for finding in run([path]) if isinstance(finding, hiddenprove.Result)]
    assert found == [replay.check(statement.name) for statement in development.own]


def test_a_lemma_is_searched_for_once(work, searches):
    text = "load peano.proof\ntheorem {} in PEANO : add(z, z) = z .\nproof\n  use twice\nqed\n"
    for name in "ab":
        (work / f"{name}.proof").write_text(text.format(name))
    results = run(["a.proof", "b.proof"])
    assert [(r.name, r.verdict) for r in results] == [("a", "proved"), ("b", "proved")]
    assert sorted(searches) == ["a", "b", "twice", "unit"]


def test_a_certificate_of_something_else_is_not_believed(work, edit):
    true_lemma = run()[0].certificate
    edit("peano.proof", "add(N, z) = N .", "add(z, N) = N .")
    edit("peano.proof", "auto", "close")

    def forging(task):
        lemmas = tuple(replace(lemma, derivations=true_lemma) for lemma in task.lemmas)
        return perform(replace(task, lemmas=lemmas))

    assert [result.verdict for result in run(answer=forging)] == ["proved", "open"]


def test_nothing_that_rests_on_a_timeout_is_proved_or_kept(work, cache_folder, searches):
    def late(task):
        slow = task.job.kind is Kind.PROVE and task.job.names == ("unit",)
        return timed_out(1) if slow else perform(task)

    unit, twice = run(folder=cache_folder, answer=late)
    assert (unit.verdict, unit.message) == ("open", "the time limit of 1 s was reached")
    assert (twice.verdict, twice.message) == ("open", "the proof of unit was stopped")
    assert searches == ["twice"]
    assert [(r.verdict, r.cached) for r in run(folder=cache_folder)] == [("proved", False)] * 2


def test_a_file_saved_during_the_run_spoils_no_entry(work, edit, cache_folder):
    edit("peano.proof", "induction on N", "admit")

    def saving(task):
        answer = perform(task)
        if task.job.kind is Kind.PLAN:
            edit("peano.proof", "admit", "induction on N")
        return answer

    assert "is not as it was" in run(folder=cache_folder, answer=saving)[0].message
    edit("peano.proof", "induction on N", "admit")
    assert [result.verdict for result in run(folder=cache_folder)] == ["open", "open"]


def test_running_out_of_memory_fails_one_theorem(work, monkeypatch):
    prove = check_tasks._prove

    def hungry(recorder, task, loaded):
        if task.job.names == ("twice",):
            raise MemoryError
        return prove(recorder, task, loaded)

    monkeypatch.setattr(check_tasks, "_prove", hungry)
    unit, error, twice = run()
    assert (unit.verdict, error.message, twice.verdict) == ("proved", "out of memory", "open")


def test_a_circle_of_lemmas_is_an_error(edit):
    edit("peano.proof", "  induction on N", "  use twice\n  induction on N")
    report = hiddenprove.check(".")
    assert [result.verdict for result in report.results] == ["open", "open"]
    assert "circle" in report.diagnostics[0].message


@pytest.mark.parametrize("only", ["twice", "tw*", ["t?ice", "*ce"]])
def test_a_filter_still_checks_the_lemmas(work, edit, only):
    edit("peano.proof", "induction on N", "admit")
    results = hiddenprove.check(".", only=only).results
    assert [(result.name, result.verdict) for result in results] == [("twice", "open")]


def test_a_filter_that_matches_nothing_is_an_error(work):
    report = hiddenprove.check(".", only=["unit", "tiwce"])
    assert (len(report.results), report.exit_code) == (1, 2)
    assert "`tiwce`" in report.diagnostics[0].message


def test_a_worker_that_goes_ahead_takes_the_largest_file(tmp_path):
    paths = [tmp_path / f"{name}.proof" for name in "abc"]
    for path, size in zip(paths, (1, 2, 3), strict=True):
        path.write_text("-- a comment\n" * size)
    schedule = Schedule([Request("check", (str(path),)) for path in paths], Cache(None), (), False)
    taken = [schedule.take(ahead=ahead).file for ahead in (True, False, True)]
    assert [Path(file).stem for file in taken] == ["c", "a", "b"]
