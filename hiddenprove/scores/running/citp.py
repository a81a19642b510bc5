"""The way to CITP's commands. The prover is imported only when the first one occurs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hiddenprove.languages.cafeobj.commands import Citp, Evaluation
from hiddenprove.languages.cafeobj.session import Session
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.results import Result

if TYPE_CHECKING:
    from hiddenprove.scores.citp.driver import Driver


class CitpScript:
    """Gets each CITP command of a run, in order, and then `finish`."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._driver: Driver | None = None

    def _started(self) -> Driver:
        from hiddenprove.scores.citp.driver import Driver

        self._driver = self._driver or Driver(self._session)
        return self._driver

    def perform(self, command: Citp) -> Iterator[Result | Diagnostic]:
        return self._started().perform(command)

    def coinduces(self, command: Evaluation) -> bool:
        """Whether coinduction proves the equation that a `cbred` is given."""
        return self._started().coinduces(command)

    def finish(self) -> Iterator[Result | Diagnostic]:
        if self._driver:
            yield from self._driver.finish()
