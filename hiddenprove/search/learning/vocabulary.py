"""The relations that clauses are made of, each once, and what is known of them beforehand."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations, product
from math import prod
from random import Random

from hiddenprove.engines.circuits.gates import Gate

from .clauses import LABEL, PLAIN, Clause, OneOf, Relation, Signed, joins, projections
from .instances import Instance, TruthTable

_NOISE = 1024
_MOST_ATOMS = 6_000  # in an instance, so that a diagram can be searched
_MOST_JOINED = 60  # relations; their pairs are many


class Vocabulary:
    """Relations are told apart by their truth in reachable and in arbitrary states of `instances`.

    Of those that say the same, the first is kept. So give the plainest first.
    """

    def __init__(self, instances: Sequence[Instance], given: Iterable[Relation]) -> None:
        self._noises = {each: each.system.noise(_NOISE, Random(0)) for each in instances}
        self._instance, self._noise = instances[-1], self._noises[instances[-1]]
        self._seen: set[Hashable] = set()
        self._unions: dict[frozenset[Relation], Relation] = {}
        self._chances: dict[Relation, float] = {}
        self._atoms = 0
        self.reads: dict[Relation, frozenset[Hashable]] = {}
        self.relations: list[Relation] = []
        self._families: dict[Hashable, list[Relation]] = {}
        given = list(given)
        sizes = Counter(relation.family for relation in given if relation.family is not None)
        # Where a process stands is said in most clauses; and a set of labels covers each denial.
        given = [replace(r, cost=LABEL, sign=True) if sizes[r.family] > 2 else r for r in given]
        for relation in given:
            self._families.setdefault(relation.family, []).append(relation)
        self._admit(given)
        self._plain = [each for each in self.relations if each.cost <= PLAIN]

    def add_projections(self) -> None:
        self._admit(other for each in list(self.relations) for other in projections(each))

    def add_joins(self) -> None:
        """`∃` over two literals, where that is a conclusion to be drawn from some one atom."""
        plain = self._plain[:_MOST_JOINED]
        self._admit(each for each in joins(plain) if self._is_implied(each, plain))

    def _is_implied(self, conclusion: Relation, premises: Sequence[Relation]) -> bool:
        table = self._instance.reachable
        own = conclusion.variables
        denied = Signed(conclusion, own, False)
        return any(
            not table.allows([denied, premise])
            and TruthTable(self._instance, self._noise).allows([denied, premise])
            for relation in premises
            if self.reads[relation]
            for arguments in permutations(own)
            if tuple(each.sort for each in arguments) == relation.sorts
            for premise in (Signed(relation, arguments),)
        )

    def _admit(self, relations: Iterable[Relation]) -> None:
        for relation in relations:
            count = prod(len(self._instance.elements[sort]) for sort in relation.sorts)
            if not count or self._atoms + count > _MOST_ATOMS:
                continue
            if next(self._fingerprints(relation)) in self._seen or not self._varies(relation):
                continue
            self._seen.update(self._fingerprints(relation))
            self.reads[relation] = frozenset(
                instance.system.parts[cell]
                for instance in self._noises
                for cell in instance.circuit.inputs_of(*self._gates(instance, relation))
            )
            self.relations.append(relation)
            self._atoms += count

    def _gates(self, instance: Instance, relation: Relation) -> list[Gate]:
        return [instance.gate(relation, given) for given in instance.arguments(relation)]

    def _varies(self, relation: Relation) -> bool:
        gates = [(each, gate) for each in self._noises for gate in self._gates(each, relation)]
        return all(
            any(any(self._truth(instance, sign * gate)) for instance, gate in gates)
            for sign in (1, -1)
        )

    def _truth(self, instance: Instance, gate: Gate) -> tuple[int, int]:
        return self._noises[instance][gate], instance.reachable.states[gate]

    def _fingerprints(self, relation: Relation) -> Iterator[Hashable]:
        """Its own; and then those of its negation, and of each order of its arguments."""
        for order, sign in product(permutations(range(len(relation.sorts))), (1, -1)):
            sorts = tuple(relation.sorts[place] for place in order)
            back = [order.index(place) for place in range(len(order))]
            truths = (
                self._truth(instance, sign * instance.gate(relation, tuple(row[n] for n in back)))
                for instance in self._noises
                for row in product(*(instance.elements[sort] for sort in sorts))
            )
            yield sorts, hash(tuple(truths))

    def family(self, relation: Relation) -> Sequence[Relation]:
        """The tests of the same term's label."""
        return () if relation.family is None else self._families[relation.family]

    def union(self, members: Sequence[Relation]) -> Relation:
        first, name = members[0], " | ".join(member.name for member in members)
        union = Relation(name, first.sorts, OneOf(tuple(members)), first.cost)
        return self._unions.setdefault(frozenset(members), union) if members[1:] else first

    def boldness(self, clause: Clause) -> float:
        """Roughly, how much of all that is conceivable it denies."""
        chances = ((self._chance(one.relation), one.positive) for one in clause.never)
        return prod(chance if positive else 1 - chance for chance, positive in chances)

    def _chance(self, relation: Relation) -> float:
        if relation not in self._chances:
            gates = self._gates(self._instance, relation)
            true = sum(self._noise[gate].bit_count() for gate in gates)
            self._chances[relation] = true / (len(gates) * _NOISE)
        return self._chances[relation]
