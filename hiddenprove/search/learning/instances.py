"""One finite instance of a specification, in which relations and clauses are gates."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, product
from random import Random

from hiddenprove.engines.circuits.gates import OFF, ON, Gate, Simulation
from hiddenprove.engines.circuits.solving import GateSolver
from hiddenprove.engines.circuits.systems import BitSystem, Cells
from hiddenprove.logic.budget import Budget, spend

from .clauses import Clause, OneOf, Placeholder, Relation, Signed, Witnessed, equality, placeholders

Elements = tuple[Hashable, ...]
Naming = Mapping[Placeholder, Hashable]

_RUNS, _RUN_LENGTH, _RUN_STEPS = 768, 240, 120_000
_SPACING = 1.3  # of the depths from which states are kept
_STEPS_PER_ATOM = 10


class Instance:
    """`elements` has what the variables of each sort range over; `atom` is the language's.

    Nothing in the instance tells apart the elements of a `symmetric` sort.
    """

    def __init__(
        self,
        system: BitSystem,
        elements: Mapping[str, Sequence[Hashable]],
        atom: Callable[[Relation, Elements], Gate],
        symmetric: Collection[str] = (),
    ) -> None:
        self.system, self.circuit, self.elements, self._atom = (
            system,
            system.circuit,
            elements,
            atom,
        )
        self._symmetric = symmetric
        self.after = [self.circuit.substitution(move.writes) for move in system.moves]
        self._gates: dict[tuple[Relation, Elements], Gate] = {}
        self._clauses: dict[Clause, Gate] = {}

    @cached_property
    def solver(self) -> GateSolver:
        return GateSolver(self.circuit)

    @cached_property
    def reachable(self) -> TruthTable:
        """States of random runs, from all depths."""
        starts = self.system.starts(Random(0))
        return TruthTable(self, self.reached_from(starts, _RUNS, _RUN_LENGTH))

    def reached_from(self, starts: Sequence[Cells], runs: int, length: int) -> Simulation:
        kept, due = [], 0.0
        walk = islice(self.system.walk(starts, runs, Random(0)), length) if starts else ()
        with Budget(_RUN_STEPS):
            for depth, states in enumerate(walk):
                if depth >= due:
                    kept.append(states)
                    due = depth * _SPACING
        return self.system.joined(kept)

    def gate(self, relation: Relation, arguments: Elements) -> Gate:
        if (gate := self._gates.get((relation, arguments))) is None:
            gate = self._gates[relation, arguments] = self._gate(relation, arguments)
        return gate

    def _gate(self, relation: Relation, arguments: Elements) -> Gate:
        spend(_STEPS_PER_ATOM)
        match relation.meaning:
            case Witnessed(parameters, bound, body):
                return self._somewhere(body, bound, dict(zip(parameters, arguments, strict=True)))
            case OneOf(members):
                return self.circuit.any(self.gate(member, arguments) for member in members)
        if len(arguments) == 2 and relation is equality(relation.sorts[0]):
            return ON if arguments[0] == arguments[1] else OFF
        return self._atom(relation, arguments)

    def literal(self, literal: Signed, naming: Naming) -> Gate:
        gate = self.gate(literal.relation, tuple([naming[each] for each in literal.arguments]))
        return gate if literal.positive else -gate

    def holds(self, clause: Clause) -> Gate:
        if clause not in self._clauses:
            self._clauses[clause] = -self._somewhere(clause.never, clause.variables, {})
        return self._clauses[clause]

    def holds_up_to_symmetry(self, clause: Clause) -> Gate:
        """Enough to ask for a counterexample: with one naming for all that are alike."""
        namings: list[dict[Placeholder, Hashable]] = [{}]
        for each in clause.variables:
            elements = self.elements[each.sort]
            is_free = each.sort in self._symmetric
            namings = [
                {**naming, each: element}
                for naming in namings
                for element in elements[
                    : len({*naming.values()} & {*elements}) + 1 if is_free else None
                ]
            ]
        return -self.circuit.any(self._somewhere(clause.never, (), naming) for naming in namings)

    def _somewhere(
        self, literals: Sequence[Signed], bound: Sequence[Placeholder], given: Naming
    ) -> Gate:
        choices = product(*(self.elements[each.sort] for each in bound))
        namings = ({**given, **dict(zip(bound, values, strict=True))} for values in choices)
        every = self.circuit.all
        return self.circuit.any(every(self.literal(one, n) for one in literals) for n in namings)

    def arguments(self, relation: Relation) -> Iterator[Elements]:
        return product(*(self.elements[sort] for sort in relation.sorts))


class TruthTable:
    """Some states of an instance. A set of them is a number, with a bit for each."""

    def __init__(self, instance: Instance, states: Simulation) -> None:
        self.instance, self.states = instance, states
        self._known: dict[tuple[object, ...], int] = {}

    def joined(self, more: Simulation) -> TruthTable:
        return TruthTable(self.instance, self.instance.system.joined([self.states, more]))

    def where(self, literal: Signed, naming: Naming) -> int:
        key = literal.relation, literal.positive, *map(naming.__getitem__, literal.arguments)
        if (found := self._known.get(key)) is None:
            found = self._known[key] = self.states[self.instance.literal(literal, naming)]
        return found

    def matches(
        self, literals: Sequence[Signed], further: Sequence[Placeholder] = ()
    ) -> Iterator[tuple[Naming, int]]:
        """Values for the variables, with the states where all the literals then hold."""
        variables = list(dict.fromkeys([*placeholders(literals), *further]))
        due: list[list[Signed]] = [[] for _ in range(len(variables) + 1)]
        for literal in literals:
            last = max((variables.index(each) + 1 for each in literal.arguments), default=0)
            due[last].append(literal)
        naming: dict[Placeholder, Hashable] = {}

        def extend(depth: int, states: int) -> Iterator[tuple[Naming, int]]:
            for literal in due[depth]:
                states = states and states & self.where(literal, naming)
            if states and depth == len(variables):
                yield dict(naming), states
            elif states:
                elements = self.instance.elements[variables[depth].sort]
                spend(len(elements))
                for naming[variables[depth]] in elements:
                    yield from extend(depth + 1, states)

        return extend(0, self.states.everything)

    def allows(self, literals: Sequence[Signed]) -> bool:
        return next(self.matches(literals), None) is not None

    def violations(self, clause: Clause) -> int:
        found = 0
        for _, states in self.matches(clause.never):
            found |= states
        return found
