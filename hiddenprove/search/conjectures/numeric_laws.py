"""Equations among the numbers that a state holds and the open constants, as the samples show."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, variables
from hiddenprove.models.equational.samples import Samples

from .polynomials import Side, relations


def numeric_laws(samples: Samples, state: Term, terms: Sequence[Term]) -> Iterator[Term]:
    signature = samples.signature
    numbers = [term for term in terms if is_number(term) and {*variables(term)} <= {state}]
    numbers.sort(key=lambda term: term.ground)
    if len(numbers) < 2:
        return
    columns = map(samples.table([state]).column, numbers)
    rows = ([value and value.op.value for value in row] for row in zip(*columns, strict=True))
    whole = ([n for n in row if isinstance(n, int)] for row in rows)

    def written(side: Side) -> Term:
        products = []
        for factor, monomial in side:
            numeral = [signature.literal(factor)] if factor != 1 or not monomial else []
            factors = [*numeral, *(numbers[column] for column in monomial)]
            products.append(reduce(signature.roles[Role.MULTIPLY], factors))
        return reduce(signature.roles[Role.ADD], products or [signature.literal(0)])

    for law in relations(row for row in whole if len(row) == len(numbers)):
        if not numbers[min(law.columns)].ground:
            yield signature.equal(written(law.left), written(law.right))
