"""Small values of each sort."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import count, islice, product
from math import prod
from random import Random
from typing import TypeVar

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Rank, Term, variable

from .evaluation import Algebra, Undetermined
from .vocabulary import Vocabulary

_Item = TypeVar("_Item")
_LEVELS = 6
_PER_LEVEL = 12  # of values that one operator adds at each depth
_POOL = 14
_WHOLE, _WHOLE_LEVELS = 1024, 12  # a sort that grows beyond these counts as infinite
_NUMBERS = (0, 1, 2, -1, 3, Fraction(1, 2), -2, 4, 5, Fraction(-3, 2))


def combinations(
    pools: Sequence[Sequence[_Item]], most: int, random: Random
) -> Iterator[tuple[_Item, ...]]:
    """The whole product; or, if it is larger than `most`, its first corner and a sample."""
    if prod(map(len, pools)) <= most:
        yield from product(*pools)
        return
    side = max(1, int((most / 2) ** (1 / len(pools))))
    corner = list(product(*(pool[:side] for pool in pools)))
    yield from corner
    for _ in range(most - len(corner)):
        yield tuple([random.choice(pool) for pool in pools])


class Carriers:
    """Each open sort has `size` elements, or as many as `sizes` says; a constructor counts as one.

    Of any other sort in `sizes`, `whole` takes that many of the smallest values to be all.
    """

    def __init__(
        self, vocabulary: Vocabulary, algebra: Algebra, size: int, sizes: Mapping[Sort, int]
    ) -> None:
        self._vocabulary, self._algebra, self._size = vocabulary, algebra, size
        self._sizes = sizes
        self._wholes: dict[Sort, list[Term] | None] = {}
        self._signature = vocabulary.signature
        self._levels: dict[tuple[Sort, int], list[Term]] = {}
        self._pools: dict[Sort, list[Term]] = {}
        self._atomic: dict[Sort, bool] = {}
        self._ranks: dict[Sort, list[tuple[Op, Rank]]] = {}
        self.elements: dict[Sort, list[Term]] = {}
        taken = set(self._signature.named)
        for sort in self._signature.sorts.values():
            if sort.declaration.module != "#" and vocabulary.is_open(sort):
                stem = "".join(filter(str.isalnum, sort.name)).lower()
                names = (name for n in count(1) if (name := f"{stem}{n}") not in taken)
                wanted = sizes.get(sort, size) - vocabulary.is_generated(sort)
                self.elements[sort] = [variable(name, sort) for name in islice(names, wanted)]
                taken.update(element.op.name for element in self.elements[sort])
        written = deep_subterms(
            *(t for s in vocabulary.equations for t in (s.left, s.right, *s.conditions))
        )
        self._written = [term for term in written if term.op.role is Role.LITERAL]

    def pool(self, sort: Sort) -> list[Term]:
        """Every atom, and the smallest other values, smallest first."""
        if sort not in self._pools:
            atoms, values = self._level(sort, 0), self._level(sort, 0)
            most = len(atoms) + _POOL
            for depth in range(1, _LEVELS):
                if len(values) < most:
                    values = self._level(sort, depth)
            self._pools[sort] = values[:most]
        return self._pools[sort]

    def is_atomic(self, sort: Sort) -> bool:
        """Whether the pool holds the whole sort, and each value is one name."""
        if sort not in self._atomic:
            pool = self.pool(sort)
            self._atomic[sort] = not any(v.args or v.op.role is Role.LITERAL for v in pool)
        return self._atomic[sort]

    def whole(self, sort: Sort) -> list[Term] | None:
        """Every value, if there are finitely many."""
        if sort not in self._wholes:
            self._wholes[sort] = None
            with suppress(Undetermined):
                self._wholes[sort] = self._listed(sort)
        return self._wholes[sort]

    def exactly(self, sort: Sort) -> list[Term] | None:
        """`whole`, unless a given size has cut off some of its values."""
        if all(own in self.elements for own in self._sizes):
            return self.whole(sort)
        return self._uncut.whole(sort)

    @cached_property
    def _uncut(self) -> Carriers:
        sizes = {sort: size for sort, size in self._sizes.items() if sort in self.elements}
        return Carriers(self._vocabulary, self._algebra, self._size, sizes)

    def _listed(self, sort: Sort) -> list[Term] | None:
        wanted = None if sort in self.elements else self._sizes.get(sort)
        values = list(self._level(sort, 0))
        if any(value.op.role is Role.LITERAL for value in values):
            if wanted is None:
                return None
            numbers = self.numerals([sign * n for n in range(wanted + 1) for sign in (1, -1)])
            return ([n for n in dict.fromkeys(numbers) if n.sort <= sort] or values)[:wanted]
        for _ in range(wanted or _WHOLE_LEVELS):
            wider = dict.fromkeys(values)
            for op, rank in self._ways(sort):
                pools = [values if sort <= own else self.whole(own) for own in rank.arguments]
                if None in pools or prod(len(pool or ()) for pool in pools) > 8 * _WHOLE:
                    return None
                built = (self._algebra.apply(op, a) for a in product(*(p or () for p in pools)))
                wider.update(dict.fromkeys(value for value in built if value.sort <= sort))
            if len(wider) == len(values) or len(wider) >= (wanted or _WHOLE):
                return list(wider)[:wanted] if wanted or len(wider) == len(values) else None
            values = list(wider)
        return None

    def near(self, literals: Sequence[Term], sort: Sort) -> list[Term]:
        """The literals, and the neighbours of the numbers among them."""
        found = []
        for literal in literals:
            found.append(literal)
            if isinstance(number := literal.op.value, int):
                found += self.numerals([number + 1, number - 1])
        return [value for value in found if value.sort <= sort]

    def draw(self, sort: Sort, random: Random, depth: int) -> Term:
        """A value that is nested about `depth` deep."""
        ranks = [(op, rank) for op, rank in self._ways(sort) if rank.arguments]
        pool = self.pool(sort)
        if not pool:
            raise Undetermined
        if depth and ranks:
            op, rank = random.choice(ranks)
            deep = random.choice([a for a in rank.arguments if a.kind is sort.kind] or [sort])
            arguments = []
            for argument in rank.arguments:
                inner = depth - 1 if argument is deep else random.randrange(min(depth, 3))
                arguments.append(self.draw(argument, random, inner))
                deep = sort.kind if argument is deep else deep
            return self._algebra.apply(op, tuple(arguments))
        if depth and isinstance(pool[0].op.value, int) and not ranks:
            numbers = self.numerals([random.randint(-depth, 2 * depth**2)])
            pool = [number for number in numbers if number.sort <= sort] or pool
        return random.choice(self._level(sort, 0) if ranks and self._level(sort, 0) else pool)

    def _ways(self, sort: Sort) -> list[tuple[Op, Rank]]:
        if sort not in self._ranks:
            self._ranks[sort] = self._vocabulary.ranks(sort)
        return self._ranks[sort]

    def _level(self, sort: Sort, depth: int) -> list[Term]:
        if (sort, depth) not in self._levels:
            values = self._level(sort, depth - 1).copy() if depth else self._atoms(sort)
            random, layers = Random(depth), []
            for op, rank in self._ways(sort):
                if bool(rank.arguments) == bool(depth):
                    pools = [self._level(argument, depth - 1) for argument in rank.arguments]
                    layers.append(list(self._built(op, pools, random)))
            values += [layer[n] for n in range(_PER_LEVEL) for layer in layers if n < len(layer)]
            self._levels[sort, depth] = [v for v in dict.fromkeys(values) if v.sort <= sort]
        return self._levels[sort, depth]

    def _built(self, op: Op, pools: list[list[Term]], random: Random) -> Iterator[Term]:
        for arguments in combinations(pools, _PER_LEVEL, random):
            with suppress(Undetermined):
                yield self._algebra.apply(op, arguments)

    def _atoms(self, sort: Sort) -> list[Term]:
        atoms = [self._signature.false, self._signature.true]
        atoms += [element for own in self.elements.values() for element in own]
        atoms += self.numerals(_NUMBERS)
        for builtin in ("String", "Id"):
            if builtin in self._signature.builtin:
                atoms += [self._signature.literal(text, builtin) for text in "abc"[: self._size]]
        return [atom for atom in atoms if atom.sort <= sort] + self.near(self._written, sort)

    def numerals(self, numbers: Sequence[int | Fraction]) -> list[Term]:
        found = []
        for number in numbers:
            with suppress(KeyError):
                found.append(self._signature.literal(number))
        return found
