"""Performs the tasks of a batch. Run as a module, this is a worker process."""

import pkgutil
import time
from dataclasses import replace
from typing import Protocol

from hiddenprove.batch.inputs import Inputs, recording, unchanged
from hiddenprove.batch.jobs import Answer, Kind, Request, Task, Tell
from hiddenprove.batch.recorder import Recorder
from hiddenprove.batch.workers import serve
from hiddenprove.languages.module_path import using_module_path
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import InputError

_REQUESTS_KEPT = 4
# By name, so that `check` does not import the search.
_READERS = {
    "check": "hiddenprove.api.check_tasks:CheckedFiles",
    "prove": "hiddenprove.api.prove_tasks:SearchedFiles",
    "audit": "hiddenprove.api.audit_tasks:AuditedFiles",
}
_WORK = {Kind.EXPLORE: "search", Kind.SEARCH: "search", Kind.AUDIT: "audit"}


class Opened(Protocol):
    """The files of one request, read."""

    def plan(self, recorder: Recorder, task: Task, inputs: Inputs) -> Answer:
        """Its entries and jobs. `inputs` are the files that were read."""

    def perform(self, recorder: Recorder, task: Task, tell: Tell) -> Answer: ...


class Performer:
    """Keeps the files that it read last, with their engines and lemmas, for the next task."""

    def __init__(self) -> None:
        self._opened: dict[Request, tuple[Opened, Inputs]] = {}

    def perform(self, task: Task, tell: Tell) -> Answer:
        recorder, inputs = Recorder(), dict[str, str]()
        answer, exhausted = Answer(), False
        places = (str(task.path(place)) for place in task.module_path)
        limit = Budget(seconds=task.seconds)
        with recorder.guard(task.job.position), using_module_path(places), limit:
            try:
                if task.job.kind is Kind.PLAN:
                    with recording() as inputs:
                        opened, read = self._open(recorder, task)
                        inputs.update(read)
                        answer = opened.plan(recorder, task, read)
                else:
                    answer = self._decide(recorder, task, tell)
                    inputs = dict(answer.inputs)
            except MemoryError:
                exhausted = True
                raise
        failed = recorder.report.exit_code == 2 and not answer.results and not answer.entries
        return replace(
            answer,
            diagnostics=tuple(recorder.report.diagnostics),
            inputs=inputs,
            failure=f"an error stopped the {_WORK.get(task.job.kind, 'proof')}" if failed else "",
            stopped=answer.stopped or exhausted or limit.stopped is not None,
            lasting=answer.lasting and recorder.report.exit_code != 2 and unchanged(inputs),
        )

    def _open(self, recorder: Recorder, task: Task) -> tuple[Opened, Inputs]:
        if task.request not in self._opened:
            reader = pkgutil.resolve_name(_READERS[task.request.command])
            with recording() as inputs:
                opened = reader(recorder if task.job.kind is Kind.PLAN else Recorder(), task)
            if not unchanged(inputs):
                raise InputError("a file changed while it was being read; check again")
            self._opened[task.request] = opened, inputs
            if len(self._opened) > _REQUESTS_KEPT:
                del self._opened[next(iter(self._opened))]
        return self._opened[task.request]

    def _decide(self, recorder: Recorder, task: Task, tell: Tell) -> Answer:
        opened, inputs = self._open(recorder, task)
        _require_planned(task, inputs)
        tell(Answer(interim=True))
        start = time.monotonic()
        answer = opened.perform(recorder, task, tell)
        if task.root:
            _require_planned(task, answer.inputs)
        return replace(answer, seconds=time.monotonic() - start)


def _require_planned(task: Task, inputs: Inputs) -> None:
    """An answer about other text than was planned would be kept under the wrong key."""
    for spelled, state in inputs.items():
        path = spelled.removeprefix(task.root)
        if task.inputs.get(path) != state:
            hint = "name it by a relative path to send it along" if task.root else "check again"
            raise InputError(f"{path} is not as it was when the run began; {hint}")


if __name__ == "__main__":
    serve(Performer().perform)
