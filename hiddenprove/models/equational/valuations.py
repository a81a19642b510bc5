"""States that are given by the values of their observations, whether or not a run leads there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, variable

from .definitions import Definitions
from .evaluation import Assignment, Cell, Undetermined
from .instance import FiniteInstance
from .machines import Machine

Values = tuple[Term, ...]  # a state: the value of each of the `observations`


@dataclass(slots=True)
class _Decision:
    """What an evaluation did next for each value that it read at `place`, or else its result."""

    place: int | None = None
    result: Term | None = None
    done: bool = False
    then: dict[Term, _Decision] = field(default_factory=dict)


class BoundTerm:
    """A term with values for its variables. It reads few observations, so it is evaluated once
    for all states that agree on those."""

    __slots__ = ("assignment", "root", "term")

    def __init__(self, term: Term, assignment: Assignment) -> None:
        self.term, self.assignment, self.root = term, assignment, _Decision()


class Valuations(FiniteInstance):
    """`probe` stands for the state that a question is about.

    An observation of it that is asked for and not listed in `observations` goes to `missing`.
    Nothing is chosen about a state: such a cell is undetermined, and goes to `open_cells`.
    """

    def __init__(
        self,
        definitions: Definitions,
        machine: Machine,
        size: int,
        seed: int = 0,
        preferred: Mapping[Cell, Term] | None = None,
        sizes: Mapping[Sort, int] | None = None,
    ) -> None:
        super().__init__(definitions, size, seed, preferred, sizes)
        self.machine, self.probe = machine, variable("#probe", machine.sort)
        self.observations: list[Term] = []
        self.missing: dict[Term, None] = {}
        self.open_cells: set[Cell] = set()
        self._kind = machine.sort.kind
        self._observing = {observer.op for observer in machine.observers}
        self._places: dict[Cell, int] = {}
        self._current: Values = ()
        self._reads: dict[int, None] = {}
        self._passing: list[Cell] = []  # the cells whose values are those of one state

    def observe(self, observation: Term) -> None:
        """List an operator applied to `probe` and to values. Earlier questions are outdated."""
        if (observation.op, observation.args) not in self._places:
            self._places[observation.op, observation.args] = len(self.observations)
            self.observations.append(observation)
        self.missing.pop(observation, None)

    def answer(self, question: BoundTerm, state: Values) -> Term | None:
        node: _Decision | None = question.root
        while node is not None and node.place is not None:
            node = node.then.get(state[node.place])
        if node is not None and node.done:
            return node.result
        self._current, self._reads = state, {}
        try:
            result = self.value(question.term, question.assignment)
        finally:
            self._current = ()
            while self._passing:
                self.cells.pop(self._passing.pop(), None)
        node = question.root
        for place in self._reads:
            if node.place not in (None, place):  # a value that was cached meanwhile saved a read
                return result
            node.place = place
            node = node.then.setdefault(state[place], _Decision())
        if node.place is None:
            node.result, node.done = result, True
        return result

    def _is_about_state(self, arguments: tuple[Term, ...]) -> bool:
        return any(argument.sort.kind is self._kind for argument in arguments)

    def _compute(self, op: Op, arguments: tuple[Term, ...]) -> Term:
        if self._is_about_state(arguments):
            self._passing.append((op, arguments))
            place = self._places.get((op, arguments))
            if place is not None and self._current:
                self._reads[place] = None
                return self._current[place]
            if op in self._observing and self.probe in arguments:
                self._miss(op(*arguments))
        return super()._compute(op, arguments)

    def _choose(self, cell: Cell, sort: Sort) -> Term:
        if self.probe in cell[1]:
            self._miss(cell[0](*cell[1]))
        if self._is_about_state(cell[1]):
            self.open_cells.add(cell)
            raise Undetermined
        return super()._choose(cell, sort)

    def _miss(self, observation: Term) -> None:
        if not self._trying:
            self.missing[observation] = None
        raise Undetermined
