"""The relations that clauses are made of, each once, and what is known of them beforehand."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import permutations, product
from math import prod
from random import Random

from .clauses import JOINED, PLAIN, Clause, OneOf, Placeholder, Relation, Signed, joins, projections
from .instances import Instance, TruthTable

_NOISE = 1024
_MOST_ATOMS = 6_000  # in an instance, so that a diagram can be searched
_MOST_JOINED = 60  # relations; their pairs are many


class Vocabulary:
    """Relations are told apart by their truth in reachable and in arbitrary states of `instance`.

    Of those that say the same, the first is kept. So give the plainest first.
    """

    def __init__(self, instance: Instance, given: Iterable[Relation]) -> None:
        self._instance = instance
        self._noise = instance.system.noise(_NOISE, Random(0))
        self._seen: set[Hashable] = set()
        self._unions: dict[frozenset[Relation], Relation] = {}
        self._chances: dict[Relation, float] = {}
        self._atoms = 0
        self.reads: dict[Relation, frozenset[Hashable]] = {}
        self.relations: list[Relation] = []
        self._families: dict[Hashable, list[Relation]] = {}
        given = list(given)
        for relation in given:
            self._families.setdefault(relation.family, []).append(relation)
        self._admit(given)
        self._plain = [each for each in self.relations if each.cost <= PLAIN]
        self._admit(other for each in list(self.relations) for other in projections(each))

    def add_joins(self) -> None:
        """`∃` over two literals, where that is a conclusion to be drawn from some one atom."""
        plain = self._plain[:_MOST_JOINED]
        self._admit(each for each in joins(plain) if self._is_implied(each, plain))

    def _is_implied(self, conclusion: Relation, premises: Sequence[Relation]) -> bool:
        table = self._instance.reachable
        own = tuple(Placeholder(sort, n) for n, sort in enumerate(conclusion.sorts))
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
        instance = self._instance
        for relation in relations:
            count = prod(len(instance.elements[sort]) for sort in relation.sorts)
            if not count or self._atoms + count > _MOST_ATOMS:
                continue
            gates = {
                given: instance.gate(relation, given) for given in instance.arguments(relation)
            }
            states = instance.reachable.states
            truths = {given: (self._noise[gate], states[gate]) for given, gate in gates.items()}
            denials = {given: (self._noise[-gate], states[-gate]) for given, gate in gates.items()}
            if (relation.sorts, hash(tuple(truths.values()))) in self._seen:
                continue
            if all(any(map(any, each.values())) for each in (truths, denials)):
                self._seen.update(self._variants(relation, truths))
                self._seen.update(self._variants(relation, denials))
                cells = instance.circuit.inputs_of(*gates.values())
                self.reads[relation] = frozenset(instance.system.parts[cell] for cell in cells)
                self.relations.append(relation)
                self._atoms += count

    def _variants(
        self, relation: Relation, truths: dict[tuple[Hashable, ...], tuple[int, int]]
    ) -> Iterator[Hashable]:
        """Its fingerprint under each order of its arguments."""
        for order in permutations(range(len(relation.sorts))):
            sorts = tuple(relation.sorts[place] for place in order)
            rows = product(*(self._instance.elements[sort] for sort in sorts))
            back = [order.index(place) for place in range(len(order))]
            yield sorts, hash(tuple(truths[tuple(row[n] for n in back)] for row in rows))

    def may_use(self, literal: Signed) -> bool:
        """A variable of the clause says as much as a positive `∃` over two literals."""
        return literal.relation.cost < JOINED or not literal.positive

    def wider(self, literal: Signed) -> Iterator[Signed]:
        """With one more label."""
        relation = literal.relation
        if relation.family is None or not literal.positive:
            return
        own = relation.meaning.members if isinstance(relation.meaning, OneOf) else (relation,)
        family = self._families[relation.family]
        for further in (each for each in family if each not in own):
            members = tuple(each for each in family if each in own or each is further)
            name = " | ".join(member.name for member in members)
            union = Relation(name, relation.sorts, OneOf(members), relation.cost, relation.family)
            yield literal._replace(relation=self._unions.setdefault(frozenset(members), union))

    def boldness(self, clause: Clause) -> float:
        """Roughly, how much of all that is conceivable it denies."""
        chances = ((self._chance(one.relation), one.positive) for one in clause.never)
        return prod(chance if positive else 1 - chance for chance, positive in chances)

    def _chance(self, relation: Relation) -> float:
        if relation not in self._chances:
            gates = [self._instance.gate(relation, a) for a in self._instance.arguments(relation)]
            true = sum(self._noise[gate].bit_count() for gate in gates)
            self._chances[relation] = true / (len(gates) * _NOISE)
        return self._chances[relation]
