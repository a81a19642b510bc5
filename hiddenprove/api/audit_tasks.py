"""The tasks of `audit`: one for each invariant."""

from hiddenprove.batch.codec import digest
from hiddenprove.batch.inputs import Inputs
from hiddenprove.batch.jobs import Answer, Entry, Job, Kind, Task, Tell
from hiddenprove.batch.recorder import Recorder
from hiddenprove.logic.results import Result
from hiddenprove.scores.audit.verdicts import Referee
from hiddenprove.scores.passages.score import Score


class AuditedFiles:
    def __init__(self, recorder: Recorder, task: Task) -> None:
        score = Score()
        try:
            for name in task.request.files:
                recorder.add(*score.read(task.path(name)))
        finally:
            recorder.add(*score.catalogue.warnings)
        self._referee = Referee.of(score, task.request.fill)

    def plan(self, recorder: Recorder, task: Task, inputs: Inputs) -> Answer:
        if self._referee is None:
            return Answer()
        recorder.add(*self._referee.overview())
        entries, jobs = [], []
        for number, invariant in enumerate(self._referee.invariants):
            key, place = digest(Kind.AUDIT, task.job.key, inputs, number), invariant.position
            entries.append(Entry(invariant.name, place, "", key))
            jobs.append(Job(Kind.AUDIT, key, key, place, (str(number),)))
        return Answer(entries=tuple(entries), jobs=tuple(jobs), lasting=True)

    def perform(self, recorder: Recorder, task: Task, tell: Tell) -> Answer:
        if self._referee is None:
            return Answer()
        found = list(self._referee.judge(self._referee.invariants[int(task.job.names[0])]))
        recorder.add(*(finding for finding in found if not isinstance(finding, Result)))
        return Answer(tuple(f for f in found if isinstance(f, Result)), lasting=True)
