"""Collects what a job finds, and turns its failures into diagnostics."""

from __future__ import annotations

import os
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from hiddenprove.logic.budget import Stopped
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position, SolverError
from hiddenprove.logic.results import Reduction, Report, Result

from .stack import on_deep_stack

TRACEBACK_VARIABLE = "HIDDENPROVE_TRACEBACK"
Finding = Result | Reduction | Diagnostic


class Recorder:
    """`listener` hears each finding as it comes, so a long run shows its results early.

    `strict` takes effect here alone, so that no job or cache entry depends on it.
    """

    def __init__(
        self, listener: Callable[[Finding], None] = lambda finding: None, strict: bool = False
    ) -> None:
        self._strict = strict
        self.report = Report()
        self._listener = listener
        self._said: set[Diagnostic] = set()

    def run(self, job: Callable[[Recorder], None]) -> Report:
        with self.guard():
            on_deep_stack(lambda: job(self))
        return self.report

    def add(self, *findings: Finding) -> None:
        for finding in findings:
            if isinstance(finding, Result):
                finding = finding.as_reported(self._strict)
                self.report.results.append(finding)
            elif isinstance(finding, Reduction):
                self.report.reductions.append(finding)
            elif finding in self._said:  # several proofs may load the same specification
                continue
            else:
                self._said.add(finding)
                self.report.diagnostics.append(finding)
            self._listener(finding)

    def error(self, message: str, position: Position | None = None) -> None:
        self.add(Diagnostic("error", message, position))

    def require_results(self, message: str, paths: Sequence[Path]) -> None:
        """A run that decided nothing must not look like a success."""
        if not self.report.results and not self.report.exit_code:
            self.error(message, Position(str(paths[0])) if len(paths) == 1 else None)

    @contextmanager
    def guard(self, position: Position | None = None) -> Iterator[None]:
        """A failure ends the block alone. It is reported at `position` unless it has its own."""
        try:
            yield
        except (KeyboardInterrupt, SystemExit, Stopped):
            raise
        except InputError as error:
            self.error(error.diagnostic.message, error.diagnostic.position or position)
        except BaseException as error:  # a panic in a Rust library is no `Exception`
            if os.environ.get(TRACEBACK_VARIABLE):
                traceback.print_exc()
            self.error(_explain(error), position)


def _explain(error: BaseException) -> str:
    if isinstance(error, RecursionError):
        return "the input is nested too deeply"
    if isinstance(error, SolverError):
        return f"the solver failed: {error}"
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return (
        f"internal error: {type(error).__name__}: {error} (set {TRACEBACK_VARIABLE}=1 to see where)"
    )
