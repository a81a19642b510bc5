"""The tasks of `check`."""

from contextlib import suppress
from dataclasses import replace

from hiddenprove.batch.inputs import Inputs, recording
from hiddenprove.batch.jobs import Answer, Kind, Task, Tell
from hiddenprove.batch.lemmas import SharingReplay
from hiddenprove.batch.planning import plan
from hiddenprove.batch.recorder import Recorder
from hiddenprove.kernel.format import encode
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import Verdict
from hiddenprove.scripts.statements import Development, FiniteCheck


class CheckedFiles:
    def __init__(self, recorder: Recorder, task: Task) -> None:
        self.development = Development(task.path(task.file))
        self.replay = SharingReplay(self.development)

    def plan(self, recorder: Recorder, task: Task, inputs: Inputs) -> Answer:
        development = self.development
        entries, jobs = plan(development, inputs)
        recorder.add(*development.warnings)
        for entry in development.entries:
            if task.with_models and isinstance(entry, FiniteCheck):
                from .finite_checks import read_models

                with suppress(InputError):  # the check itself will say so
                    read_models(entry)
        complete = all(str(file) in inputs for file in development.library.files)
        return Answer(entries=entries, jobs=jobs, lasting=complete and task.file in inputs)

    def perform(self, recorder: Recorder, task: Task, tell: Tell) -> Answer:
        if task.job.kind is Kind.EXPLORE:
            return _explore(recorder, task, self.development)
        self.replay.prepare(task)
        return _prove(recorder, task, self)


def _prove(recorder: Recorder, task: Task, loaded: CheckedFiles) -> Answer:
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
    # An open search may have run out of this machine's memory.
    lasting = result.verdict is not Verdict.OPEN and all(str(f) in inputs for f in check.files)
    return Answer((result,), inputs=inputs, lasting=lasting)
