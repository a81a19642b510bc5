"""Performs the tasks of `check`. Run as a module, this is a worker process."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from hiddenprove.batch.inputs import Inputs, recording, unchanged
from hiddenprove.batch.jobs import Answer, Kind, Task
from hiddenprove.batch.lemmas import SharingReplay
from hiddenprove.batch.planning import plan
from hiddenprove.batch.recorder import Recorder
from hiddenprove.batch.workers import serve
from hiddenprove.kernel.format import encode
from hiddenprove.languages.module_path import using_module_path
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import Verdict
from hiddenprove.scripts.statements import Development, FiniteCheck

_FILES_KEPT = 4


@dataclass(frozen=True)
class _Loaded:
    development: Development
    replay: SharingReplay
    inputs: Inputs


class Workbench:
    """Keeps the files that it read last, with their engines and lemmas, for the next task."""

    def __init__(self) -> None:
        self._load = lru_cache(_FILES_KEPT)(_load)

    def perform(self, task: Task, started: Callable[[], None]) -> Answer:
        recorder, inputs = Recorder(), dict[str, str]()
        answer, exhausted = Answer(), False
        places = (task.root * Path(place).is_absolute() + place for place in task.module_path)
        with recorder.guard(task.job.position), using_module_path(places):
            try:
                if task.job.kind is Kind.PLAN:
                    with recording() as inputs:
                        answer = self._plan(recorder, task, inputs)
                else:
                    answer = self._decide(recorder, task, started)
                    inputs = dict(answer.inputs)
            except MemoryError:
                exhausted = True
                raise
        failed = recorder.report.exit_code == 2
        work = "search" if task.job.kind is Kind.EXPLORE else "proof"
        return replace(
            answer,
            diagnostics=tuple(recorder.report.diagnostics),
            inputs=inputs,
            failure=f"an error stopped the {work}" if failed else "",
            stopped=exhausted,
            lasting=answer.lasting and not failed and unchanged(inputs),
        )

    def _plan(self, recorder: Recorder, task: Task, inputs: dict[str, str]) -> Answer:
        loaded = self._load(Path(task.file))
        development = loaded.development
        entries, jobs = plan(development, loaded.inputs)
        recorder.add(*development.warnings)
        for entry in development.entries:
            if task.with_models and isinstance(entry, FiniteCheck):
                from .finite_checks import read_models

                with suppress(InputError):  # the check itself will say so
                    read_models(entry)
        complete = all(str(file) in inputs for file in development.library.files)
        return Answer(entries=entries, jobs=jobs, lasting=complete and task.file in inputs)

    def _decide(self, recorder: Recorder, task: Task, started: Callable[[], None]) -> Answer:
        absolute = Path(task.file).is_absolute()
        loaded = self._load(Path(task.root + task.file if absolute else task.file))
        _require_planned(task, loaded.inputs)
        loaded.replay.prepare(task)
        started()
        start = time.monotonic()
        if task.job.kind is Kind.EXPLORE:
            answer = _explore(recorder, task, loaded.development)
        else:
            answer = _prove(recorder, task, loaded)
        return replace(answer, seconds=time.monotonic() - start)


def _load(path: Path) -> _Loaded:
    with recording() as inputs:
        development = Development(path)
    if not unchanged(inputs):
        raise InputError("a file changed while it was being read; check again")
    return _Loaded(development, SharingReplay(development), inputs)


def _require_planned(task: Task, inputs: Inputs) -> None:
    """An answer about other text than was planned would be kept under the wrong key."""
    for spelled, state in inputs.items():
        path = spelled.removeprefix(task.root)
        if task.inputs.get(path) != state:
            hint = "name it by a relative path to send it along" if task.root else "check again"
            raise InputError(f"{path} is not as it was when the run began; {hint}")


def _prove(recorder: Recorder, task: Task, loaded: _Loaded) -> Answer:
    replay, names = loaded.replay, task.job.names
    leader = loaded.development.statements[names[0]]
    findings = replay.findings(leader)
    recorder.add(*findings.warnings)
    consistent = findings.inconsistency is None and not findings.conflict
    if task.job.kind is Kind.INSPECT:
        return Answer(consistent=consistent, caveats=findings.caveats, lasting=True)
    results = tuple(replay.check(name) for name in names)
    derivations = results[0].certificate
    if derivations is None and consistent:
        outcome = replay.outcome(leader.name, leader.position)
        derivations = encode(leader.notation.theory, outcome.derivations)
    closed = results[0].certificate is not None
    results = tuple(replace(result, certificate=None) for result in results)
    return Answer(
        results, derivations=derivations, closed=closed, consistent=consistent, lasting=True
    )


def _explore(recorder: Recorder, task: Task, development: Development) -> Answer:
    from .finite_checks import run_finite_check

    (check,) = (
        entry
        for entry in development.entries
        if isinstance(entry, FiniteCheck) and entry.name in task.job.names
    )
    with recording() as inputs:
        result = run_finite_check(recorder, check)
    if task.root:
        _require_planned(task, inputs)
    # An open search may have run out of this machine's memory.
    lasting = result.verdict is not Verdict.OPEN and all(str(f) in inputs for f in check.files)
    return Answer((result,), inputs=inputs, lasting=lasting)


if __name__ == "__main__":
    serve(Workbench().perform)
