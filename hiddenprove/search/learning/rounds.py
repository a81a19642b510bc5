"""Learns with short clauses in small instances first, and asks for more when that is not enough."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hiddenprove.logic.budget import Budget

from .clauses import PLAIN, Clause, Relation, Signed
from .instances import Instance
from .learner import WELL_TYPED, Learner
from .separation import Breadth
from .vocabulary import Vocabulary

_CHECKED_FIRST = 2  # instances; the larger ones are only sampled until a proof has failed
_STEPS_FOR_TYPES = 300_000


class _Round(NamedTuple):
    breadth: Breadth
    steps: int
    joins: bool = False


_ROUNDS = (
    _Round(Breadth(3 * PLAIN + 1, 4), 2_000_000),
    _Round(Breadth(4 * PLAIN + 1, 5), 10_000_000, joins=True),
)


def asserting(relation: Relation) -> Clause:
    """The clause that a relation without arguments holds."""
    return Clause((Signed(relation, (), False),))


class Learning:
    """`instances` go from small to large. `given` are stated lemmas, which may be of use."""

    def __init__(
        self,
        instances: Sequence[Instance],
        relations: Sequence[Relation],
        goal: Clause,
        given: Sequence[Clause],
        progress: Callable[[str], None],
    ) -> None:
        self._instances, self._relations = instances, relations
        self._goal, self._given, self._progress = goal, given, progress
        self._learners: list[Learner] = []

    def lemmas(self) -> Iterator[list[Clause]]:
        """Sets of clauses with which the goal is inductive in the instances that were checked."""
        instances, checked = self._instances, min(_CHECKED_FIRST, len(self._instances))
        if any(instance.reachable.allows(self._goal.never) for instance in instances):
            return
        vocabulary = Vocabulary(instances[checked - 1], self._relations)
        seen: list[set[Clause]] = []
        for breadth, steps, joins in _ROUNDS:
            if joins:
                vocabulary.add_joins()
            while True:
                parts = instances[:checked], instances[checked:]
                self._learners.append(Learner(vocabulary, *parts, breadth, self._progress))
                if (found := self._learnt(self._learners[-1], steps)) is None:
                    break
                if set(found) not in seen:
                    seen.append(set(found))
                    yield found
                if checked == len(instances):
                    return
                checked += 1

    def _learnt(self, learner: Learner, steps: int) -> list[Clause] | None:
        found = None
        with Budget(steps):
            found = learner.prove(self._goal, self._given)
        if found is None:
            return None
        with Budget(_STEPS_FOR_TYPES):
            found += learner.prove(WELL_TYPED, found) or ()
        return [c for c in dict.fromkeys(found) if c not in (WELL_TYPED, self._goal, *self._given)]

    def established(self) -> list[Clause]:
        """What is inductive on its own, for when the goal is not reached."""
        return list(dict.fromkeys(c for learner in self._learners for c in learner.established()))
