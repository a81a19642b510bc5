"""The written shapes of operators, and what they mean for arguments of given sorts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

HOLE = ""
LOOSEST = 1000
# The grouping of an `assoc` operator: it chains with itself, and says nothing about others.
CHAIN = "chain"


class Meaning(NamedTuple):
    """`build` is None for `@`, whose effect is on the operators beneath it."""

    build: Callable[..., Term] | None
    sort: Sort
    ill_sorted: bool = False


Fallback = Callable[[tuple[Sort, ...]], Meaning | None]


class Form:
    """Keywords and holes. `fallback` gives the meaning where none of `ops` fits.

    The last hole of a `transparent` form takes any term that does not begin with a hole, and the
    whole has that term's precedence.
    """

    def __init__(
        self,
        name: str,
        parts: Sequence[str],
        precedence: int | None = None,
        grouping: str = "",
        ops: tuple[Op, ...] = (),
        fallback: Fallback | None = None,
        transparent: bool = False,
    ) -> None:
        self.name = name
        self.parts = tuple(parts)
        self.arity = self.parts.count(HOLE)
        self.open_left, self.open_right = parts[0] == HOLE, parts[-1] == HOLE
        self.precedence = self._default_precedence() if precedence is None else precedence
        if not (self.open_left or self.open_right):
            self.precedence = 0
        self.grouping = grouping if self.open_left and self.open_right else ""
        self.ops = ops
        self.fallback = fallback
        self.transparent = transparent
        self.bounds = tuple(map(self._bound, range(len(parts))))
        self._meanings: dict[tuple[Sort, ...], list[Meaning]] = {}

    def _default_precedence(self) -> int:
        return 15 if self.arity == 1 and not self.open_left else 41

    def _bound(self, place: int) -> int:
        """The loosest precedence that a hole takes."""
        if place == 0:
            return self.precedence - (self.grouping == "right")
        if place < len(self.parts) - 1 or self.transparent:
            return LOOSEST
        return self.precedence - (self.grouping == "left")

    def merged(self, other: Form) -> Form:
        ops, fallback = self.ops + other.ops, self.fallback or other.fallback
        return Form(self.name, self.parts, self.precedence, self.grouping, ops, fallback)

    def same_shape(self, other: Form) -> bool:
        mine = self.parts, self.precedence, self.grouping
        return mine == (other.parts, other.precedence, other.grouping)

    def meanings(self, sorts: tuple[Sort, ...]) -> list[Meaning]:
        known = self._meanings.get(sorts)
        if known is None:
            known = _declared_meanings(self.ops, sorts)
            if not known and self.fallback and (meaning := self.fallback(sorts)):
                known = [meaning]
            self._meanings[sorts] = known
        return known


def written_arguments(op: Op) -> tuple[Sort, ...]:
    """The sorts of the arguments that are not nominal dimensions."""
    return op.ranks[0].arguments[op.declaration.dimensions :]


def written_kinds(op: Op) -> list[Sort]:
    return [sort.kind for sort in written_arguments(op)]


def _declared_meanings(ops: Sequence[Op], sorts: tuple[Sort, ...]) -> list[Meaning]:
    kinds = [sort.kind for sort in sorts]
    fitting = {
        op: op.result_sort(op.ranks[0].arguments[: op.declaration.dimensions] + sorts)
        for op in ops
        if written_kinds(op) == kinds
    }
    return [
        Meaning(op, sort, sort is op.kind and all(s is not s.kind for s in sorts))
        for op, sort in fitting.items()
        if not any(_preferred(other, op, fitting) for other in fitting)
    ]


def _preferred(op: Op, other: Op, results: dict[Op, Sort]) -> bool:
    """Between overloads that differ in their laws, the narrower one that fits is meant."""
    if op.kind is not other.kind or op.declaration.module != other.declaration.module:
        return False
    if results[op] is not results[other]:
        return results[op] <= results[other]
    wide = results[op] is op.kind
    return _narrower(op, other) != _narrower(other, op) and _narrower(op, other) != wide


def _narrower(op: Op, other: Op) -> bool:
    return all(
        any(all(map(Sort.__le__, rank.arguments, wider.arguments)) for wider in other.ranks)
        for rank in op.ranks
    )
