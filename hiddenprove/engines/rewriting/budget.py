"""Counting work, so that a loop or an exploding match stops and names its cause."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from typing import Protocol, TypeVar

from hiddenprove.logic.theory import Sentence

DEFAULT_BUDGET = 500_000
# Copying this many elements of a sequence, set or polynomial costs about one step.
ELEMENTS_PER_STEP = 8
# Calls between Python functions use no C stack. The recursions of this package must therefore
# never pass through a generator, `map`, `f(*args)` or `__call__`.
_MAX_FRAMES = 900_000
_T = TypeVar("_T")


class BudgetExceeded(Exception):
    """`busiest` holds the sentences that took most of the work, the worst first."""

    def __init__(self, reason: str, busiest: tuple[Sentence, ...] = ()) -> None:
        super().__init__(reason, busiest)
        self.reason = reason
        self.busiest = busiest

    def __str__(self) -> str:
        names = ", ".join(sentence.name for sentence in self.busiest)
        return f"{self.reason}; busiest equations: {names}" if names else self.reason


class Spender(Protocol):
    sentence: Sentence


class Meter:
    """The budget of one outermost call. Work is charged to `spender`, the rule being tried."""

    __slots__ = ("accounts", "budget", "left", "running", "spender")

    def __init__(self, budget: int) -> None:
        self.budget = self.left = budget
        self.accounts: dict[Spender | None, int] = {}
        self.spender: Spender | None = None
        self.running = False

    def spend(self, steps: int = 1) -> None:
        self.accounts[self.spender] = self.accounts.get(self.spender, 0) + steps
        self.left -= steps
        if self.left < 0:
            raise self.exceeded(f"rewriting did not finish in {self.budget:,} steps")

    def exceeded(self, reason: str) -> BudgetExceeded:
        spent = [(steps, rule.sentence) for rule, steps in self.accounts.items() if rule]
        spent.sort(key=lambda entry: -entry[0])
        heavy = [sentence for steps, sentence in spent[:5] if steps * 20 >= spent[0][0]]
        return BudgetExceeded(reason, tuple(heavy))

    def run(self, work: Callable[[], _T]) -> _T:
        """Do `work` on a fresh budget and a deep stack, or on those of the call around it."""
        if self.running:
            return work()
        self.left, self.accounts, self.spender, self.running = self.budget, {}, None, True
        frames, collecting = sys.getrecursionlimit(), gc.isenabled()
        # Terms are never freed, so the cycle collector would only scan them again and again.
        gc.disable()
        sys.setrecursionlimit(max(frames, _MAX_FRAMES))
        try:
            return work()
        except RecursionError:
            failure = self.exceeded("rewriting nested too deeply")
        except BudgetExceeded as exceeded:
            # A new exception, which does not keep a million frames alive.
            failure = BudgetExceeded(exceeded.reason, exceeded.busiest)
        finally:
            self.running = False
            sys.setrecursionlimit(frames)
            if collecting:
                gc.enable()
        raise failure
