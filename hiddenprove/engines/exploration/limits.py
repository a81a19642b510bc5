"""The budget of an exhaustive search, whose steps are states; and how far it has come."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from hiddenprove.logic.budget import Budget
from hiddenprove.logic.memory import usable_megabytes

_REPORT_SECONDS = 0.2


@dataclass(frozen=True)
class Limits:
    """`None` is no limit, except that memory is then limited to most of the machine's."""

    states: int | None = None
    seconds: float | None = None
    megabytes: int | None = None


@dataclass(frozen=True)
class Progress:
    states: int
    waiting: int
    depth: int

    def __str__(self) -> str:
        return f"{self.states:,} states, {self.waiting:,} waiting, depth {self.depth}"


class StateMeter(Budget):
    """The phases of a job enter it in turn. They share its time, and each may have the states."""

    def __init__(
        self, limits: Limits | None = None, progress: Callable[[Progress], None] | None = None
    ) -> None:
        megabytes = (limits.megabytes or usable_megabytes()) if limits else None
        limits = limits or Limits()
        super().__init__(limits.states, limits.seconds, megabytes, unit="states")
        self._progress = progress
        self._next_report = time.monotonic() + _REPORT_SECONDS

    def tick(self, states: int = 0, waiting: int = 0, depth: int = 0) -> None:
        """Cheap enough to call for each state."""
        self.spend(states - self.spent)
        if self._progress and states and (now := time.monotonic()) >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            self._progress(Progress(states, waiting, depth))
