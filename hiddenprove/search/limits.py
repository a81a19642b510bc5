"""What ends a search: an allowance of steps, which is repeatable, or the user's time limit."""

import inspect
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from traceback import walk_stack
from types import FrameType

_MOST_CPU_SECONDS = 90  # for theories in which a step costs far more than usual
_SHARE_OF_TIME = 0.2


class OutOfSteps(Exception):
    """The search for one theorem has used up its allowance."""


class OutOfTime(BaseException):
    """No `Exception`, so that no engine mistakes it for a failure of its own."""


def _delicate_calls(frame: FrameType | None) -> int:
    """How many calls are under way that would leave a module or an object of Z3 half built."""
    places = ((f.f_globals.get("__package__"), f.f_code.co_name) for f, _ in walk_stack(frame))
    return sum(name == "<module>" or (home, name) == ("z3", "__init__") for home, name in places)


class Clock:
    def __init__(self, seconds: float | None = None) -> None:
        self.seconds = seconds
        self.deadline = None if seconds is None else time.monotonic() + seconds

    def check(self) -> None:
        if self.deadline is not None and time.monotonic() >= self.deadline:
            raise OutOfTime

    @contextmanager
    def running(self) -> Iterator[None]:
        """Interrupt the block at the deadline. Where signals cannot, only `check` does."""
        self.check()
        main = threading.current_thread() is threading.main_thread()
        if self.deadline is None or not main or not hasattr(signal, "setitimer"):
            yield
            return
        begun = _delicate_calls(inspect.currentframe())
        before = signal.signal(
            signal.SIGALRM, lambda _, at: self.check() if _delicate_calls(at) <= begun else None
        )
        # It rings again, since an exception raised in a finaliser is lost; that needs no report.
        report = sys.unraisablehook
        sys.unraisablehook = lambda lost: None if lost.exc_type is OutOfTime else report(lost)
        signal.setitimer(
            signal.ITIMER_REAL, min(max(self.deadline - time.monotonic(), 1e-3), 1e8), 0.5
        )
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)
            sys.unraisablehook = report


class Allowance:
    """Steps of about the cost of one match in the search for splits."""

    def __init__(self, steps: int, clock: Clock) -> None:
        self.left, self.spent, self._clock = steps, 0, clock
        self._last_moment = time.process_time() + _MOST_CPU_SECONDS
        self._interlude: tuple[int, float, Callable[[], None]] | None = None

    def spend(self, steps: int) -> None:
        self._clock.check()
        self.left -= steps
        self.spent += steps
        if self._interlude is not None:
            due, moment, action = self._interlude
            if self.spent >= due or time.monotonic() >= moment:
                self._interlude = None
                action()
        overdue = self._clock.deadline is None and time.process_time() > self._last_moment
        if self.left < 0 or overdue:
            raise OutOfSteps

    def interrupt(self, steps: int, action: Callable[[], None]) -> None:
        """Do something else once: after `steps`, or sooner if the time limit is near."""
        now, deadline = time.monotonic(), self._clock.deadline
        moment = math.inf if deadline is None else now + (deadline - now) * _SHARE_OF_TIME
        self._interlude = self.spent + steps, moment, action

    @contextmanager
    def portion(self, steps: int) -> Iterator[None]:
        """End the block quietly once it has taken `steps`."""
        reserved = max(self.left - steps, 0)
        self.left -= reserved
        try:
            with suppress(OutOfSteps):
                yield
        finally:
            self.left += reserved
