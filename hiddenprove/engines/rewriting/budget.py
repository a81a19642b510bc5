"""Counting work, so that a loop or an exploding match stops and names its cause."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from typing import Protocol, TypeVar

from hiddenprove.logic.budget import Budget, Reason, Stopped, poll
from hiddenprove.logic.theory import Sentence

DEFAULT_BUDGET = 500_000
# Copying this many elements of a sequence, set or polynomial costs about one step.
ELEMENTS_PER_STEP = 8
_STEPS_PER_POLL = 256
# Calls between Python functions use no C stack. The recursions of this package must therefore
# never pass through a generator, `map`, `f(*args)` or `__call__`.
_MAX_FRAMES = 900_000
_T = TypeVar("_T")


class BudgetExceeded(Stopped):
    """A rewriter's own budget ran out. `busiest` took most of the work, the worst first."""

    def __init__(
        self, budget: Budget, reason: Reason, cause: str, busiest: tuple[Sentence, ...]
    ) -> None:
        super().__init__(budget, reason)
        names = ", ".join(sentence.name for sentence in busiest)
        self.args = (f"{cause}; busiest equations: {names}" if names else cause,)
        self.busiest = busiest


class Spender(Protocol):
    sentence: Sentence


class RewriteMeter(Budget):
    """The budget of one outermost call. Work is charged to `spender`, the rule being tried."""

    def __init__(self, steps: int) -> None:
        super().__init__(steps)
        self.accounts: dict[Spender | None, int] = {}
        self.spender: Spender | None = None
        self.running = False

    def spend(self, steps: int = 1) -> None:
        self.accounts[self.spender] = self.accounts.get(self.spender, 0) + steps
        self.spent = spent = self.spent + steps
        if spent > self.steps:
            raise self.exceeded(f"rewriting did not finish in {self.steps:,} steps")
        if spent % _STEPS_PER_POLL < steps:
            poll()

    def exceeded(self, cause: str, reason: Reason = Reason.STEPS) -> BudgetExceeded:
        spent = [(steps, rule.sentence) for rule, steps in self.accounts.items() if rule]
        spent.sort(key=lambda entry: -entry[0])
        heavy = [sentence for steps, sentence in spent[:5] if steps * 20 >= spent[0][0]]
        return BudgetExceeded(self, reason, cause, tuple(heavy))

    def run(self, work: Callable[[], _T]) -> _T:
        """Do `work` on a fresh budget and a deep stack, or on those of the call around it."""
        if self.running:
            return work()
        self.spent, self.accounts, self.spender, self.running = 0, {}, None, True
        frames, collecting = sys.getrecursionlimit(), gc.isenabled()
        # Terms are never freed, so the cycle collector would only scan them again and again.
        gc.disable()
        sys.setrecursionlimit(max(frames, _MAX_FRAMES))
        try:
            return work()
        except RecursionError:
            failure = self.exceeded("rewriting nested too deeply", Reason.DEPTH)
        except BudgetExceeded as exceeded:
            failure = exceeded.with_traceback(None)  # which would keep a million frames alive
        finally:
            self.running = False
            sys.setrecursionlimit(frames)
            if collecting:
                gc.enable()
        raise failure
