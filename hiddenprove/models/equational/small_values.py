"""Every value of a sort up to some size, whether a run reaches it or not."""

from __future__ import annotations

from contextlib import suppress
from itertools import product
from math import prod

from hiddenprove.logic.budget import spend
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from .evaluation import Undetermined
from .instance import FiniteInstance

_MOST_VALUES = 90
_SPARE_NUMBERS = 3  # beyond one for each element of an open sort
_FEWEST_LEVELS = 3  # the empty list, and those of one and of two elements


class TooMany(Exception):
    """Even the smallest values of a sort are too many."""


class SmallValues:
    def __init__(self, instance: FiniteInstance) -> None:
        self._instance, self._carriers = instance, instance.carriers
        self._found: dict[tuple[Sort, bool], list[Term]] = {}

    def of(self, sort: Sort, is_inside: bool = False) -> list[Term]:
        """Numbers that stand inside other values get a shorter range."""
        if (sort, is_inside) not in self._found:
            self._found[sort, is_inside] = []  # what sorts that hold each other see meanwhile
            self._found[sort, is_inside] = self._of(sort, is_inside)
        return self._found[sort, is_inside]

    def _of(self, sort: Sort, is_inside: bool) -> list[Term]:
        pool, instance = self._carriers.pool(sort), self._instance
        depth = instance.size + (0 if is_inside else _SPARE_NUMBERS)
        if self._carriers.is_atomic(sort):
            return pool
        if all(value.op.role is Role.LITERAL for value in pool):
            numbers = self._carriers.numerals([*range(depth), -1][: depth + (not is_inside)])
            return [number for number in numbers if number.sort <= sort]
        ranks = instance.definitions.vocabulary.ranks(sort)
        recursive = [(op, r) for op, r in ranks if any(sort <= a for a in r.arguments)]
        is_chain = all(len(rank.arguments) == 1 for _, rank in recursive)
        first = dict.fromkeys(value for value in pool if not value.args and not recursive[1:])
        for op, rank in ranks:
            if (op, rank) not in recursive:
                parts = [self.of(own, not is_chain or not recursive) for own in rank.arguments]
                first.update(self._built(op, parts))
        levels, found = [list(first)], dict(first)
        while levels[-1] and len(levels) < depth + (not is_chain):
            new: dict[Term, None] = {}
            for op, rank in recursive:
                own = next(n for n, each in enumerate(rank.arguments) if sort <= each)
                parts = [levels[0] if sort <= a else self.of(a, True) for a in rank.arguments]
                new.update(self._built(op, [*parts[:own], levels[-1], *parts[own + 1 :]]))
            levels.append([value for value in new if value not in found])
            if len(found) + len(levels[-1]) > _MOST_VALUES:
                if len(levels) + any(op.assoc for op, _ in recursive) <= _FEWEST_LEVELS:
                    raise TooMany
                break
            found.update(dict.fromkeys(levels[-1]))
        return list(found)

    def _built(self, op: Op, parts: list[list[Term]]) -> dict[Term, None]:
        if prod(map(len, parts)) > _MOST_VALUES**2 // 8:
            raise TooMany
        found: dict[Term, None] = {}
        for arguments in product(*parts):
            spend()
            with suppress(Undetermined):
                found[self._instance.apply(op, arguments)] = None
        return found
