"""Runs the requests of `check`, `prove` or `audit`.

It imports no parser or engine, so a run from the cache loads none.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from hiddenprove.batch.cache import Cache, cache_folder
from hiddenprove.batch.certificates import save_certificate
from hiddenprove.batch.jobs import Perform, Request
from hiddenprove.batch.processes import holding_interrupts
from hiddenprove.batch.recorder import Recorder
from hiddenprove.batch.runners import Inline, Pool, Runner
from hiddenprove.batch.schedule import Schedule
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Result
from hiddenprove.report.progress import progress_line

_WORKER_MODULE = f"{__package__}.tasks"
_BAR_WIDTH = 20


@dataclass(frozen=True)
class Settings:
    """`jobs` counts worker processes: with None and no `timeout`, this process does the work.

    `timeout` is for each job, and `total_time` for all of them.
    """

    certificates: Path | None = None
    only: Sequence[str] = ()
    jobs: int | None = None
    timeout: float | None = None
    cache: bool = False
    scheduler: str | None = None
    progress: bool = False
    total_time: float | None = None


class Batch:
    """`inputs`, if given, is filled with all the files on which the results depend."""

    def __init__(
        self,
        recorder: Recorder,
        requests: Sequence[Request],
        settings: Settings,
        inputs: dict[str, str] | None = None,
    ) -> None:
        self._recorder, self._settings, self._inputs = recorder, settings, inputs
        self._title = requests[0].command if requests else ""
        self.schedule = Schedule(
            requests,
            Cache(cache_folder() if settings.cache else None),
            settings.only,
            inputs is not None or settings.scheduler is not None,
            Budget(seconds=settings.total_time),
            len(requests) if settings.scheduler else settings.jobs or 1,
        )
        self._line = ExitStack()
        self._show: Callable[[object], None] | None = None

    def run(self) -> None:
        """What is finished is reported, even after Ctrl-C."""
        schedule = self.schedule
        try:
            if not schedule.done:
                with closing(self._runner()) as runner, self._line:
                    while not schedule.done:
                        self._report_news()
                        runner.step(schedule)
        finally:
            for file, finding in schedule.findings(skipping=True):
                self._report(file, finding)
            if self._inputs is not None:
                self._inputs.update(schedule.inputs)

    def _runner(self) -> Runner:
        settings = self._settings
        if settings.scheduler is not None:
            from hiddenprove.batch.cluster import Cluster

            cluster = Cluster(settings.scheduler, _WORKER_MODULE, _performer(), settings.timeout)
            if not cluster.has_workers():
                message = "the scheduler has no worker yet; waiting for one"
                self._recorder.add(Diagnostic("note", message))
            return cluster
        if settings.jobs is None and settings.timeout is None:
            return Inline(_performer(), self._report_news)
        return Pool(_WORKER_MODULE, settings.jobs or 1, settings.timeout)

    def _report_news(self) -> None:
        for file, finding in self.schedule.findings():
            self._line.close()  # erases the bar, which a result would otherwise tear
            self._show = None
            self._report(file, finding)
        if self._settings.progress:
            self._show = self._show or self._line.enter_context(progress_line(self._title))
            self._show(_Bar(self.schedule))

    def _report(self, file: Path, finding: Result | Diagnostic) -> None:
        recorder, folder = self._recorder, self._settings.certificates
        recorder.add(finding)
        if folder and isinstance(finding, Result) and finding.certificate:
            with recorder.guard(Position(finding.file, finding.line)), holding_interrupts():
                save_certificate(folder, file, finding.name, finding.certificate)


def _performer() -> Perform:
    from .tasks import Performer

    return Performer().perform


@dataclass(frozen=True)
class _Bar:
    """Worked out only if it is shown."""

    schedule: Schedule

    def __str__(self) -> str:
        share, decided, known = self.schedule.progress()
        bar = f"[{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] {decided}/{known}"
        return self.schedule.news or bar
