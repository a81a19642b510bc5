"""The budget of a search, and the account of what it was spent on."""

from collections import Counter
from dataclasses import dataclass

from hiddenprove.logic.theory import Claim

_STEPS_PER_INSTANCE = 20


@dataclass(frozen=True)
class Budget:
    """Counted in steps, not seconds, so that a proof replays alike on every machine."""

    cases: int = 4000
    depth: int = 100  # nested splits: a recursion on an unknown number offers them without end
    steps: int = 2_000_000  # of matching and instantiating
    terms: int = 3000  # in one case
    rounds: int = 3  # of instances on top of instances, and of nested splits by constructors


class Exhausted(Exception):
    """The search used up its budget."""


class Effort:
    def __init__(self, budget: Budget) -> None:
        self.steps, self.terms = budget.steps, budget.terms
        self.fired: Counter[Claim] = Counter()
        self.crowded = False

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise Exhausted

    def fire(self, claim: Claim) -> None:
        self.fired[claim] += 1
        self.spend(_STEPS_PER_INSTANCE)

    def has_room(self, terms: int) -> bool:
        self.crowded |= terms > self.terms
        return terms <= self.terms
