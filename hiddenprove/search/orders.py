"""Recognises a specification's own natural numbers and their order, and states the order's laws."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.kernel.constructors import Shape
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term
from hiddenprove.scripts.workspace import Workspace

_TESTED = 4
_COMPARISONS = (operator.lt, operator.gt, operator.le, operator.ge)


@dataclass(frozen=True)
class Order:
    """`relation` compares the first numerals of `sort` as `meaning` compares integers."""

    sort: Sort
    zero: Op
    successor: Op
    relation: Op
    meaning: Callable[[Any, Any], Any]

    def meanings(self) -> dict[Op, Callable[..., Any]]:
        return {self.zero: lambda: 0, self.successor: lambda n: n + 1, self.relation: self.meaning}

    def laws(self, space: Workspace) -> list[Term]:
        """Conjectures that together do what arithmetic does for `Nat`."""
        signature, namer, after = space.signature, Namer(space.theory), self.successor
        x, y, z = (namer.fresh(self.sort) for _ in range(3))
        either, equal, given = signature.roles[Role.OR], signature.equal, signature.implication

        def below(low: Term, high: Term) -> Term:
            return self.relation(low, high) if self.meaning(0, 1) else self.relation(high, low)

        negation = signature.negation
        transitive = given([below(x, y), below(y, z)], below(x, z))
        if self.meaning(0, 0):
            return [
                below(x, x),
                below(x, after(x)),
                either(below(x, y), below(y, x)),
                given([below(x, y), below(y, x)], equal(x, y)),
                equal(below(after(x), y), negation(below(y, x))),
                equal(below(x, after(y)), either(below(x, y), equal(x, after(y)))),
                transitive,
            ]
        return [
            negation(below(x, x)),
            below(x, after(x)),
            either(below(x, y), equal(x, y), below(y, x)),
            given([below(x, y)], negation(below(y, x))),
            equal(below(x, after(y)), negation(below(y, x))),
            equal(either(below(after(x), y), equal(after(x), y)), below(x, y)),
            transitive,
        ]


def recognised(space: Workspace, relation: Op, sort: Sort, cases: Sequence[Shape]) -> Order | None:
    """The order that the relation is, if the `cases` of its sort are a zero and a successor."""
    if sorted((len(case.holes), len(case.smaller)) for case in cases) != [(0, 0), (1, 1)]:
        return None
    zero, successor = (case.pattern.op for case in sorted(cases, key=lambda c: len(c.holes)))
    numerals = [zero()]
    while len(numerals) < _TESTED:
        numerals.append(successor(numerals[-1]))
    true, false = space.signature.true, space.signature.false
    with suppress(BudgetExceeded):
        table = [space.rewriter.simplify(relation(*pair)) for pair in product(numerals, repeat=2)]
        for meaning in _COMPARISONS:
            pairs = product(range(_TESTED), repeat=2)
            if table == [true if meaning(*pair) else false for pair in pairs]:
                return Order(sort, zero, successor, relation, meaning)
    return None
