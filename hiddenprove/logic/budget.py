"""What work may spend: steps, time and memory. Every limit of the prover is a `Budget`.

A `with` block ends quietly when its own budget runs out, and `stopped` then says why:

>>> with Budget(steps=10) as budget:
...     while True:
...         spend(3)
>>> budget.stopped.reason, budget.spent
(<Reason.STEPS: 1>, 12)

Blocks nest, separately in each thread. When an outer budget runs out, `Stopped` passes through the
inner blocks, so a result that was cut short by time is never mistaken for one that took too many
steps. Steps are counted alike on every machine; only they may decide what is remembered.

A loop that can run long calls `spend` or `poll`, and work stops there. A thread that has not done
so soon after its time is up is stopped wherever it is, as Ctrl-C would stop it.
"""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from enum import Enum, auto
from itertools import islice
from traceback import walk_stack
from typing import Self

from .memory import used_megabytes

_TICK_SECONDS = 0.05
_GRACE_SECONDS = 0.25
# An exception in these, or during an import, would leave a lock, object or module half built.
_DELICATE = ("threading", "z3", __name__)
_IMPORTING = ("importlib", "_frozen_importlib")
_FRAMES_INSPECTED = 200


class Reason(Enum):
    STEPS = auto()
    DEPTH = auto()
    TIME = auto()
    MEMORY = auto()
    CANCELLED = auto()


class Stopped(BaseException):
    """`budget` ran out. No `Exception`, so that no engine takes it for a failure of its own."""

    def __init__(self, budget: Budget, reason: Reason, message: str = "") -> None:
        super().__init__(message or budget.describe(reason))
        self.budget, self.reason = budget, reason


class Budget:
    """`None` is no limit. Time runs from now; `megabytes` limits the whole process.

    Time, memory and `cancel` act only inside a `with` block. It may be entered again, and goes on
    from what was spent. A generator must not yield inside it. `unit` names the steps in messages.
    """

    def __init__(
        self,
        steps: int | None = None,
        seconds: float | None = None,
        megabytes: int | None = None,
        *,
        unit: str = "steps",
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.steps = sys.maxsize if steps is None else steps
        self.seconds, self.megabytes, self.unit = seconds, megabytes, unit
        self.spent = 0
        self.stopped: Stopped | None = None  # what ended the latest block
        self._clock = clock
        self._deadline = math.inf if seconds is None else clock() + seconds
        self._alarm: Reason | None = None

    @property
    def left(self) -> int:
        return self.steps - self.spent

    @property
    def seconds_left(self) -> float | None:
        return None if self.seconds is None else max(self._deadline - self._clock(), 0.0)

    def renewed(self) -> Self:
        """With all its steps again."""
        self.spent = 0
        return self

    def spend(self, steps: int = 1) -> None:
        """Charge this budget alone, entered or not: for an engine with steps of its own size."""
        self.spent += steps
        if self.spent > self.steps:
            raise Stopped(self, Reason.STEPS)
        if _ringing:
            poll()

    def cancel(self) -> None:
        """Stop the work under this budget, now or when it starts. Any thread may call it."""
        self._alarm = Reason.CANCELLED
        for block in _blocks.copy():
            if block.budget is self:
                _watch(block)

    def describe(self, reason: Reason) -> str:
        match reason:
            case Reason.STEPS:
                return f"the limit of {self.steps:,} {self.unit} was reached"
            case Reason.DEPTH:
                return "the work nested too deeply"
            case Reason.TIME:
                return f"the time limit of {self.seconds:g} s ran out"
            case Reason.MEMORY:
                return f"the memory limit of {self.megabytes:,} MB was reached"
        return "the work was cancelled"

    def __enter__(self) -> Self:
        self.stopped = None
        block = _Block(self, _innermost.get())
        _innermost.set(block)
        _blocks.add(block)
        if self.seconds is not None or self.megabytes or self._alarm:
            _watch(block)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        block = _innermost.get() if self in _entered() else None
        # Inner blocks are left too: one that was stopped as it began has had no exit.
        while block is not None:
            for register in (_blocks, _watched, _ringing):
                register.discard(block)
            _innermost.set(block.outer)
            block = None if block.budget is self else block.outer
        own = error if isinstance(error, Stopped) and error.budget is self else None
        self.stopped = own and own.with_traceback(None)
        return own is not None

    def _is_due(self) -> bool:
        if self._alarm is None and self._clock() >= self._deadline:
            self._alarm = Reason.TIME
        elif self._alarm is None and self.megabytes and used_megabytes() > self.megabytes:
            self._alarm = Reason.MEMORY
        return self._alarm is not None


def spend(steps: int = 1) -> None:
    """Charge every budget around this call. Of those that run out, the outermost stops."""
    block, overdrawn = _innermost.get(), None
    while block is not None:
        budget, block = block.budget, block.outer
        budget.spent += steps
        if budget.spent > budget.steps:
            overdrawn = budget
    if _ringing:
        poll()
    if overdrawn is not None:
        raise Stopped(overdrawn, Reason.STEPS)


def poll() -> None:
    """Stop if a budget around this call is out of time or memory, or is cancelled."""
    if _ringing and (due := _outermost_due()):
        raise Stopped(*due)


def seconds_left() -> float | None:
    """Until the nearest deadline around this call, by the wall clock."""
    left = (each.seconds_left for each in _entered() if each._clock is time.monotonic)
    return min((seconds for seconds in left if seconds is not None), default=None)


def share_of_time(share: float) -> Budget:
    """This part of `seconds_left`; no limit, if there is none around this call."""
    left = seconds_left()
    return Budget(seconds=None if left is None else left * share)


def fair_share(seconds: float, claimants: int) -> float:
    """What each is sure of: half an equal share. The other half goes to those who come first."""
    return seconds / (2 * claimants)


class _Block:
    """One `with` statement in progress."""

    __slots__ = ("budget", "outer", "patience", "thread")

    def __init__(self, budget: Budget, outer: _Block | None) -> None:
        self.budget, self.outer, self.thread = budget, outer, threading.get_ident()
        self.patience = math.inf  # when to stop waiting for a poll


_innermost: ContextVar[_Block | None] = ContextVar("budget", default=None)
_blocks: set[_Block] = set()
_watched: set[_Block] = set()
_ringing: set[_Block] = set()  # mostly empty, which is all that a poll then looks at
_watcher: threading.Thread | None = None
_watcher_lock = threading.Lock()


def _entered() -> list[Budget]:
    """The outermost first."""
    budgets, block = [], _innermost.get()
    while block is not None:
        budgets.append(block.budget)
        block = block.outer
    return budgets[::-1]


def _outermost_due() -> tuple[Budget, Reason] | None:
    return next(((budget, budget._alarm) for budget in _entered() if budget._alarm), None)


def _watch(block: _Block) -> None:
    global _watcher
    _look_at(block)
    with _watcher_lock:
        _watched.add(block)
        if _watcher is None or not _watcher.is_alive():  # a fork leaves its threads behind
            _watcher = threading.Thread(target=_keep_watch, name="budgets", daemon=True)
            _watcher.start()


def _keep_watch() -> None:
    global _watcher
    while True:
        time.sleep(_TICK_SECONDS)
        with _watcher_lock:
            _watched.intersection_update(_blocks)
            _ringing.intersection_update(_blocks)
            if not _watched:
                _watcher = None
                return
        for block in _watched.copy():
            _look_at(block)
            if time.monotonic() > block.patience:
                _interrupt(block)


def _look_at(block: _Block) -> None:
    if block not in _ringing and block.budget._is_due():
        block.patience = time.monotonic() + _GRACE_SECONDS
        _ringing.add(block)


class _Overrun(Stopped):
    """Another thread can send only a class, so the instance finds its own budget."""

    def __init__(self) -> None:
        super().__init__(*_outermost_due() or (Budget(), Reason.CANCELLED))


def _interrupt(block: _Block) -> None:
    import ctypes

    frame = sys._current_frames().get(block.thread)
    calls = islice(walk_stack(frame), _FRAMES_INSPECTED) if frame else ()
    modules = [str(call.f_globals.get("__name__")) for call, _ in calls]
    importing = any(module.startswith(_IMPORTING) for module in modules)
    if not modules or importing or modules[0].startswith(_DELICATE):
        return
    for other in _ringing.copy():
        if other.thread == block.thread:
            other.patience = time.monotonic() + _GRACE_SECONDS
    if block in _blocks:
        thread = ctypes.c_ulong(block.thread)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Overrun))
