"""Finds a set of candidates that is inductive, whatever the candidates are and whoever proves them.

With no `propose` this is Houdini: candidates that fail are dropped until the rest support each
other. Only what a goal's proof rests on is ever checked, so the set found has nothing idle in it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

Candidate = TypeVar("Candidate", bound=Hashable)
Case = TypeVar("Case", bound=Hashable)
Failure = TypeVar("Failure")


@dataclass(frozen=True)
class Closed(Generic[Candidate]):
    """A case is proved, from these of the candidates that it could assume."""

    used: tuple[Candidate, ...]


class InductiveSet(Generic[Candidate, Case, Failure]):
    """`cases` lists what a candidate must survive: the initial state and each action, say.

    `attempt` tries one case, assuming some candidates of the state before. `propose` offers
    candidates, best first, that might close a failed case. A case may take `patience` of them, and
    proposals made for proposals go `depth` deep.
    """

    def __init__(
        self,
        cases: Callable[[Candidate], Sequence[Case]],
        attempt: Callable[[Candidate, Case, Sequence[Candidate]], Closed[Candidate] | Failure],
        propose: Callable[[Failure], Iterable[Candidate]] = lambda failure: (),
        patience: int = 16,
        depth: int = 12,
    ) -> None:
        self._cases, self._attempt, self._propose = cases, attempt, propose
        self._patience, self._deepest = patience, depth
        self._depth: dict[Candidate, int] = {}  # of the candidates that may be assumed
        self._given: set[Candidate] = set()
        self._support: dict[tuple[Candidate, Case], tuple[Candidate, ...]] = {}
        self._proposals: Counter[tuple[Candidate, Case]] = Counter()
        self.rejected: dict[Candidate, Failure] = {}

    def find(self, goal: Candidate, candidates: Iterable[Candidate] = ()) -> list[Candidate] | None:
        """The goal and what its proof rests on; None if the goal is rejected."""
        given = [c for c in (goal, *candidates) if c not in self.rejected]
        self._given.update(given)
        self._depth.update(dict.fromkeys(given, 0))
        while goal not in self.rejected:
            needed = self.needed(goal)
            pending = ((c, case) for c in needed for case in self._cases(c))
            obligation = next((o for o in pending if o not in self._support), None)
            if obligation is None:
                return needed
            kept = self._given.union(needed)
            self._depth = {c: depth for c, depth in self._depth.items() if c in kept}
            for candidate in needed:
                self._depth.setdefault(candidate, 1)
            self._discharge(*obligation)
        return None

    def minimised(self, goal: Candidate) -> list[Candidate]:
        """After `find`: leave out each candidate whose users can do without it."""
        for spare in self.needed(goal)[:0:-1]:
            needed = self.needed(goal)
            others = [candidate for candidate in needed if candidate != spare]
            redone = {}
            for (user, case), used in self._support.items():
                if spare in used and user in others:
                    outcome = self._attempt(user, case, others)
                    if not isinstance(outcome, Closed):
                        break
                    redone[user, case] = outcome.used
            else:
                self._support.update(redone)
        return self.needed(goal)

    def needed(self, goal: Candidate) -> list[Candidate]:
        needed = [goal]
        for candidate in needed:
            for case in self._cases(candidate):
                needed += [c for c in self._support.get((candidate, case), ()) if c not in needed]
        return needed

    def is_supported(self, candidate: Candidate) -> bool:
        """Whether every case is closed, of it and of all that it rests on."""
        needed = self.needed(candidate)
        return all((each, case) in self._support for each in needed for case in self._cases(each))

    def _discharge(self, candidate: Candidate, case: Case) -> None:
        depth = self._depth[candidate] + 1
        while True:
            outcome = self._attempt(candidate, case, list(self._depth))
            if isinstance(outcome, Closed):
                self._support[candidate, case] = outcome.used
                return
            self._proposals[candidate, case] += 1
            hopeful = depth <= self._deepest and self._proposals[candidate, case] <= self._patience
            for offer in self._propose(outcome) if hopeful else ():
                if offer not in self._depth and offer not in self.rejected:
                    self._depth[offer] = depth
                    break
            else:
                self.reject(candidate, outcome)
            if candidate in self.rejected:
                return

    def reject(self, candidate: Candidate, failure: Failure) -> None:
        """Whatever rested on it is tried again. `propose` may call this too."""
        self.rejected[candidate] = failure
        self._depth.pop(candidate, None)
        for obligation, used in list(self._support.items()):
            if candidate in used:
                del self._support[obligation]
                # A false lemma costs far more than an idle one, so it uses up more patience.
                self._proposals[obligation] += self._patience // 4
