"""Learns with short clauses first, and with longer ones when those are not enough."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hiddenprove.logic.budget import Budget

from .clauses import PLAIN, Clause, Relation, Signed
from .instances import Instance
from .learner import OBEDIENT, WELL_TYPED, Breach, Learner
from .separation import Breadth
from .vocabulary import Vocabulary

_MOST_DOUBTS = 3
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
    """`instances` go from small to large. `given` are stated lemmas, which may be of use.

    The goal is that `goal` always holds, and that each move obeys what is claimed of it.
    Unless `nested`, a clause has a quantifier inside only as a last resort.
    """

    def __init__(
        self,
        instances: Sequence[Instance],
        relations: Sequence[Relation],
        goal: Clause,
        given: Sequence[Clause],
        progress: Callable[[str], None],
        nested: bool = True,
    ) -> None:
        self._instances, self._relations, self._nested = instances, relations, nested
        self._goal, self._given, self._progress = goal, given, progress
        self._learners: list[Learner] = []
        self._doubted: dict[Clause, None] = {}

    def lemmas(self) -> Iterator[list[Clause]]:
        """Sets of clauses with which the goal is inductive in every instance."""
        instances = self._instances
        if any(instance.reachable.allows(self._goal.never) for instance in instances):
            return
        vocabulary = Vocabulary(instances[:-1] if instances[2:] else instances, self._relations)
        for breadth, steps, joins in _ROUNDS:
            if joins != self._nested:
                vocabulary.add_projections()
            if joins:
                vocabulary.add_joins()
            self._learners.append(
                learner := Learner(vocabulary, instances, breadth, self._progress)
            )
            while (found := self._learnt(learner, steps)) is not None:
                yield found
                if not found or len(self._doubted) >= _MOST_DOUBTS:
                    return
                if self._doubted.keys().isdisjoint(found):
                    self.doubt(max(found, key=lambda clause: clause.cost))

    def doubt(self, clause: Clause) -> None:
        """The prover could not prove it, so the next set is to do without it."""
        self._doubted[clause] = None

    def _learnt(self, learner: Learner, steps: int) -> list[Clause] | None:
        found = None
        for clause in self._doubted:
            learner.candidates.reject(clause, Breach(self._instances[0], None, None))
        with Budget(steps):
            always = learner.prove(self._goal, self._given)
            obeyed = always and learner.prove(OBEDIENT, always)
            found = always and obeyed and always + obeyed
        if not found:
            return None
        with Budget(_STEPS_FOR_TYPES):
            found += learner.prove(WELL_TYPED, found) or ()
        stated = (WELL_TYPED, OBEDIENT, self._goal, *self._given)
        return [clause for clause in dict.fromkeys(found) if clause not in stated]

    def established(self) -> list[Clause]:
        """What is inductive on its own, for when the goal is not reached."""
        return list(dict.fromkeys(c for learner in self._learners for c in learner.established()))
