"""The job of `check`. It imports no parser or engine, so a run from the cache loads none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from hiddenprove.batch.cache import Cache, cache_folder
from hiddenprove.batch.certificates import save_certificate
from hiddenprove.batch.files import find_files
from hiddenprove.batch.jobs import Perform
from hiddenprove.batch.recorder import Recorder
from hiddenprove.batch.runners import Inline, Pool, Runner
from hiddenprove.batch.schedule import Schedule
from hiddenprove.batch.workers import holding_interrupts
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Result
from hiddenprove.report.progress import progress_line

_WORKER_MODULE = f"{__package__}.check_tasks"
_BAR_WIDTH = 20


@dataclass(frozen=True)
class Settings:
    """`jobs` counts worker processes: with None and no `timeout`, this process does the work."""

    certificates: Path | None = None
    only: Sequence[str] = ()
    jobs: int | None = None
    timeout: float | None = None
    cache: bool = False
    scheduler: str | None = None
    progress: bool = False


def check_proofs(
    recorder: Recorder,
    paths: Sequence[Path],
    settings: Settings,
    inputs: dict[str, str] | None = None,
) -> None:
    """`inputs`, if given, is filled with all the files on which the results depend."""
    files = find_files(recorder, paths, ".proof")
    cache = Cache(cache_folder() if settings.cache else None)
    with_models = inputs is not None or settings.scheduler is not None
    schedule = Schedule(files, cache, settings.only, with_models)
    try:
        if not schedule.done:
            with closing(_runner(recorder, settings)) as runner:
                _run(recorder, schedule, runner, settings)
    finally:
        for file, finding in schedule.findings(skipping=True):
            _report(recorder, file, finding, settings)
        if inputs is not None:
            inputs.update(schedule.inputs)
    if recorder.report.exit_code != 2:
        for pattern in schedule.unmatched:
            recorder.error(f"no theorem or finite check has a name like `{pattern}`")
    recorder.require_results("nothing to check: no theorem is stated", paths)


def _runner(recorder: Recorder, settings: Settings) -> Runner:
    if settings.scheduler is not None:
        from hiddenprove.batch.cluster import Cluster

        cluster = Cluster(settings.scheduler, _WORKER_MODULE, _performer(), settings.timeout)
        if not cluster.has_workers():
            recorder.add(Diagnostic("note", "the scheduler has no worker yet; waiting for one"))
        return cluster
    if settings.jobs is None and settings.timeout is None:
        return Inline(_performer())
    return Pool(_WORKER_MODULE, settings.jobs or 1, settings.timeout)


def _performer() -> Perform:
    from .check_tasks import Workbench

    return Workbench().perform


def _run(recorder: Recorder, schedule: Schedule, runner: Runner, settings: Settings) -> None:
    show: Callable[[object], None] | None = None
    with ExitStack() as line:
        while not schedule.done:
            for file, finding in schedule.findings():
                line.close()  # erases the bar, which a result would otherwise tear
                show = None
                _report(recorder, file, finding, settings)
            if settings.progress:
                show = show or line.enter_context(progress_line("check"))
                show(_Bar(schedule))
            runner.step(schedule)


def _report(
    recorder: Recorder, file: Path, finding: Result | Diagnostic, settings: Settings
) -> None:
    recorder.add(finding)
    if settings.certificates and isinstance(finding, Result) and finding.certificate:
        with recorder.guard(Position(finding.file, finding.line)), holding_interrupts():
            save_certificate(settings.certificates, file, finding.name, finding.certificate)


@dataclass(frozen=True)
class _Bar:
    """Worked out only if it is shown."""

    schedule: Schedule

    def __str__(self) -> str:
        share, decided, known = self.schedule.progress()
        return f"[{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] {decided}/{known}"
