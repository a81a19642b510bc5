"""Strengthens a goal, one counterexample to induction at a time, until it is inductive."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from hiddenprove.engines.inductive import Closed, InductiveSet

from .clauses import Clause, Relation, Signed
from .separation import Breadth, Diagram, Separator
from .tables import Structure, TruthTable

Stated = TypeVar("Stated", bound=Hashable)  # a goal or a hint, in the language's own form
Case = TypeVar("Case", bound=Hashable)

_PATIENCE = 60
_DEPTH = 24
Situated = tuple[Structure[Any], Hashable]  # a state, and the instance that it belongs to


@dataclass(frozen=True)
class Breach:
    """A counterexample to induction: a step from `before` breaks a candidate in `after`.

    `before` is None if `after` is initial. It is a `Diagram` if only some facts about the state
    are known; `after` is then None. `reads` has the parts of the state that the failure depends on.
    """

    before: Situated | Diagram | None
    after: Situated | None = None
    reads: frozenset[Hashable] | None = None
    action: str = ""


class Teacher(Protocol[Stated, Case]):
    """A language's side. A candidate is one of its own statements, or a clause."""

    def cases(self, candidate: Stated | Clause) -> Sequence[Case]:
        """What it must survive: the initial state and each action, say."""

    def attempt(
        self, candidate: Stated | Clause, case: Case, assumed: Sequence[Stated | Clause]
    ) -> Closed[Stated | Clause] | Breach:
        """All of `assumed` hold in the state before."""

    def weaker(self, literal: Signed) -> Iterable[Signed]:
        """Literals that follow from this one. No chain of them may be endless."""


class Learner(Generic[Stated, Case]):
    """Learns clauses over `relations` that hold in `samples`.

    If no clause excludes the first state of a breach, no inductive set of clauses excludes the
    second either. That one is then taken for a sample, so the candidate gives way to weaker ones.
    """

    def __init__(
        self,
        teacher: Teacher[Stated, Case],
        relations: Sequence[Relation],
        samples: Sequence[TruthTable[Any]],
        breadth: Breadth,
    ) -> None:
        self._teacher, self._relations, self._breadth = teacher, relations, breadth
        self._samples = list(samples)
        self._separator = Separator(self._samples, teacher.weaker)
        self._conceded: dict[Structure[Any], TruthTable[Any]] = {}
        self._breaches: dict[Structure[Any], TruthTable[Any]] = {}
        self._offered: dict[Clause, None] = {}
        self.candidates: InductiveSet[Stated | Clause, Case, Breach] = InductiveSet(
            teacher.cases, teacher.attempt, self._propose, _PATIENCE, _DEPTH
        )

    def prove(
        self, goal: Stated, given: Iterable[Stated | Clause] = ()
    ) -> list[Stated | Clause] | None:
        """The goal and the few candidates with which it is inductive."""
        return self.candidates.find(goal, given) and self.candidates.minimised(goal)

    def _propose(self, breach: Breach) -> Iterator[Clause]:
        if isinstance(breach.before, Diagram):
            yield from self._separating(breach.before, breach)
        elif breach.before is not None:
            alone = TruthTable(breach.before[0], [breach.before[1]])
            _record(self._breaches, breach.before)
            yield from self._separating(Diagram.of(alone, 0, self._relations), breach)
        if breach.after is not None:
            self._concede(breach.after)

    def _separating(self, diagram: Diagram, breach: Breach) -> Iterator[Clause]:
        for group in self._separator.separating(diagram, self._breadth, breach.reads):
            for clause in sorted(group, key=self._rank):
                self._offered[clause] = None
                yield clause

    def _rank(self, clause: Clause) -> tuple[object, ...]:
        """First those that were tried before; then the ones that remove most counterexamples."""
        removed = sum(table.violations(clause).bit_count() for table in self._breaches.values())
        return clause not in self._offered, int(clause.cost), -removed, clause.cost

    def _concede(self, state: Situated) -> None:
        table = _record(self._conceded, state)
        if table not in self._samples:
            self._samples.append(table)
        for clause in [clause for clause in self._offered if table.allows(clause.never)]:
            del self._offered[clause]
            self.candidates.reject(clause, Breach(None, state))


def _record(tables: dict[Structure[Any], TruthTable[Any]], state: Situated) -> TruthTable[Any]:
    table = tables.setdefault(state[0], TruthTable(state[0]))
    table.add(state[1])
    return table
