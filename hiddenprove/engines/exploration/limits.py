"""What a search may spend, and how far it has come."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

_REPORT_SECONDS = 0.2
_MEMORY_SHARE = 0.7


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


class LimitReached(Exception):
    """The message says which limit."""


class Meter:
    """One allowance, which several phases of a job can share. Its clock starts at once."""

    def __init__(
        self, limits: Limits | None = None, progress: Callable[[Progress], None] | None = None
    ) -> None:
        self.limits = limits or Limits()
        self._progress = progress
        self._start = time.monotonic()
        self._next_report = self._start + _REPORT_SECONDS
        self._spent = False
        self._megabytes = self.limits.megabytes or int(_machine_megabytes() * _MEMORY_SHARE)

    def tick(self, states: int = 0, waiting: int = 0, depth: int = 0) -> None:
        """Raise `LimitReached` if the allowance is spent. Cheap enough to call for each state."""
        if self.limits.states is not None and states > self.limits.states:
            self._stop(f"the limit of {self.limits.states:,} states")
        now = time.monotonic()
        if now >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            self._check_resources()
            if self._progress and states:
                self._progress(Progress(states, waiting, depth))

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """Also stop code that never ticks, where the platform has a timer for that."""
        on_main_thread = threading.current_thread() is threading.main_thread()
        if sys.platform == "win32" or not on_main_thread:
            yield
            return
        self._spent = False
        handler = signal.signal(signal.SIGVTALRM, self._interrupt)
        timer = signal.setitimer(signal.ITIMER_VIRTUAL, _REPORT_SECONDS, _REPORT_SECONDS)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
            signal.signal(signal.SIGVTALRM, handler)

    def _check_resources(self) -> None:
        seconds = self.limits.seconds
        if seconds is not None and time.monotonic() - self._start > seconds:
            self._stop(f"the time limit of {seconds:g} s")
        if self._megabytes and _used_megabytes() > self._megabytes:
            self._stop(f"the memory limit of {self._megabytes:,} MB")

    def _interrupt(self, *_: object) -> None:
        if not self._spent:  # whoever handles the first `LimitReached` must not meet a second
            self._check_resources()

    def _stop(self, limit: str) -> None:
        self._spent = True
        raise LimitReached(f"{limit} was reached")


def _machine_megabytes() -> int:
    """0 if unknown. A container may allow less than the machine has."""
    sizes = []
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for file in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(ValueError, OSError):
            sizes.append(int(Path("/sys/fs/cgroup", file).read_text()))
    return min(sizes, default=0) >> 20


def _used_megabytes() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    with suppress(OSError):
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() >> 20
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)
