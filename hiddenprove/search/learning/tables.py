"""The truth of atoms in many states at once, with one bit for each state."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import product
from typing import Generic, Protocol, TypeVar

from hiddenprove.logic.budget import spend

from .clauses import Clause, Placeholder, Relation, Signed, Witnessed, equality, placeholders

State = TypeVar("State", bound=Hashable)
State_contra = TypeVar("State_contra", contravariant=True)
Elements = tuple[Hashable, ...]
Naming = Mapping[Placeholder, Hashable]


class Structure(Protocol[State_contra]):
    """One finite instance of a specification."""

    def elements(self, sort: str) -> Sequence[Hashable]:
        """What a variable of the sort ranges over; always in the same order."""

    def truth(
        self, relation: Relation, arguments: Elements, states: Sequence[State_contra]
    ) -> tuple[int, int]:
        """The states where it is true, and those where it is false. Bit n is `states[n]`."""


class TruthTable(Generic[State]):
    """Some states of one structure. An atom is evaluated when it is first asked for."""

    def __init__(self, structure: Structure[State], states: Sequence[State] = ()) -> None:
        self.structure = structure
        self.states = list(states)
        self.everything = (1 << len(self.states)) - 1
        self._truths: dict[tuple[Relation, Elements], tuple[int, int, int]] = {}

    def add(self, state: State) -> None:
        self.states.append(state)
        self.everything = self.everything << 1 | 1

    def possible(self, literal: Signed, naming: Naming) -> int:
        """The states where the literal is true or has no value."""
        arguments = tuple([naming[each] for each in literal.arguments])
        return self._possible(literal.relation, arguments)[not literal.positive]

    def _possible(self, relation: Relation, arguments: Elements) -> tuple[int, int, int]:
        """Where it may be true, where it may be false, and how many states that covers."""
        known = self._truths.get((relation, arguments), (0, 0, 0))
        if (done := known[2]) == len(self.states):
            return known
        if isinstance(relation.meaning, Witnessed):
            true, false = self._witnessed(relation.meaning, arguments)
        elif len(arguments) == 2 and relation is equality(relation.sorts[0]):
            true = self.everything if arguments[0] == arguments[1] else 0
            false = self.everything ^ true
        else:
            states = self.states[done:] if done else self.states
            true, false = self.structure.truth(relation, arguments, states)
            new = self.everything >> done
            true, false = known[0] | (new & ~false) << done, known[1] | (new & ~true) << done
        known = self._truths[relation, arguments] = true, false, len(self.states)
        return known

    def _witnessed(self, meaning: Witnessed, arguments: Elements) -> tuple[int, int]:
        naming = dict(zip(meaning.parameters, arguments, strict=True))
        true, false = 0, self.everything
        for values in product(*(self.structure.elements(each.sort) for each in meaning.bound)):
            naming.update(zip(meaning.bound, values, strict=True))
            every, some = self.everything, 0
            for literal in meaning.body:
                every &= self.possible(literal, naming)
                some |= self.possible(literal.negated(), naming)
            true, false = true | every, false & some
        return true, false

    def matches(self, literals: Sequence[Signed]) -> Iterator[tuple[Naming, int]]:
        """Values for the variables, with the states where all the literals may then hold."""
        variables = placeholders(literals)
        due: list[list[Signed]] = [[] for _ in range(len(variables) + 1)]
        for literal in literals:
            last = max((variables.index(each) + 1 for each in literal.arguments), default=0)
            due[last].append(literal)
        naming: dict[Placeholder, Hashable] = {}

        def extend(depth: int, states: int) -> Iterator[tuple[Naming, int]]:
            for literal in due[depth]:
                if not (states := states & self.possible(literal, naming)):
                    return
            if depth == len(variables):
                yield dict(naming), states
                return
            elements = self.structure.elements(variables[depth].sort)
            spend(len(elements))
            for naming[variables[depth]] in elements:
                yield from extend(depth + 1, states)

        return extend(0, self.everything) if self.states else iter(())

    def allows(self, literals: Sequence[Signed]) -> bool:
        return next(self.matches(literals), None) is not None

    def violations(self, clause: Clause) -> int:
        found = 0
        for _, states in self.matches(clause.never):
            found |= states
        return found
