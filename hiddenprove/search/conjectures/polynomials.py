"""The polynomial equations that hold in every row of a table of integers, whatever its columns are.

>>> pool = [(used, size - used, size) for size in range(2, 6) for used in range(size)]
>>> [found.text(["used", "free", "size"]) for found in relations(pool)]
['used + free = size']
>>> sums = [(sum(k**3 for k in range(n + 1)), n) for n in range(12)]
>>> [found.text(["cubes", "n"]) for found in relations(sums)]
['4 * cubes = n * n * n * n + 2 * n * n * n + n * n']
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import gcd, lcm, prod
from random import Random

from hiddenprove.logic.budget import spend

Monomial = tuple[int, ...]  # the columns that are multiplied, in order; () stands for 1
Side = tuple[tuple[int, Monomial], ...]  # a sum with positive coefficients; () stands for 0
Row = tuple[int, ...]

_MOST_MONOMIALS = 60
_SPARE_ROWS = 3  # beyond those that some polynomial is bound to fit
_LONGEST, _LARGEST_COEFFICIENT = 7, 60  # anything bigger is an accident of the samples
_CLOSED_FORM_DEGREE = 6
_ROWS_PER_STEP = 4


@dataclass(frozen=True)
class PolynomialLaw:
    """`left = right`. Neither side subtracts, so it can be said of natural numbers."""

    left: Side
    right: Side

    @property
    def degree(self) -> int:
        return max(len(monomial) for _, monomial in (*self.left, *self.right))

    @property
    def columns(self) -> list[int]:
        return sorted({column for _, monomial in (*self.left, *self.right) for column in monomial})

    def holds(self, row: Sequence[int]) -> bool:
        left, right = (
            sum(factor * _value(monomial, row) for factor, monomial in side)
            for side in (self.left, self.right)
        )
        return left == right

    def text(self, names: Sequence[str]) -> str:
        """With `+`, `*` and `=`. The names must bind more tightly than those."""

        def product(factor: int, monomial: Monomial) -> str:
            numeral = [str(factor)] if factor != 1 or not monomial else []
            return " * ".join([*numeral, *(names[column] for column in monomial)])

        sums = (" + ".join(product(*part) for part in side) for side in (self.left, self.right))
        return " = ".join(side or "0" for side in sums)


def relations(rows: Iterable[Sequence[int]], degree: int = 3) -> list[PolynomialLaw]:
    """The lowest degrees first, and none that is a multiple of an earlier one.

    Earlier columns are expressed by later ones, so put parameters and counters last. The degree
    is lower where the rows are too few, or the columns too many, and higher in a closed form.
    """
    table = list(dict.fromkeys(map(tuple, rows)))
    if not table:
        return []
    columns = range(len(table[0]) - 1, -1, -1)
    found: list[PolynomialLaw] = []
    basis: list[Monomial] = [()]
    for power in range(1, degree + 1):
        # Buchberger and Möller: a multiple of a monomial that is already expressed adds nothing.
        fresh = [
            monomial
            for chosen in combinations_with_replacement(columns, power)
            if _has_only_factors_in(monomial := tuple(sorted(chosen)), basis)
        ]
        count = len(basis) + len(fresh)
        if not fresh or (power > 1 and (count > _MOST_MONOMIALS or len(basis) >= len(table))):
            break
        basis, dependent = _dependencies(table, [*basis, *fresh])
        if power == 1 or len(basis) + _SPARE_ROWS <= len(table):
            found += dependent
    free = [monomial[0] for monomial in basis if len(monomial) == 1]
    related = [set(relation.columns) for relation in found]
    for argument in free:
        for result in free:
            if result != argument and not any(own <= {result, argument} for own in related):
                found += _closed_form(table, result, argument)
    return [law for law in found if _is_modest(law, table)]


def _has_only_factors_in(monomial: Monomial, basis: Sequence[Monomial]) -> bool:
    return all(monomial[:n] + monomial[n + 1 :] in basis for n in range(len(monomial)))


def _closed_form(table: Sequence[Row], result: int, argument: int) -> Iterator[PolynomialLaw]:
    """One column as a polynomial in another."""
    graph = list({(row[result], row[argument]): row for row in table}.values())
    powers = min(_CLOSED_FORM_DEGREE + 1, len(graph) - _SPARE_ROWS + 1)
    if powers > 2 and len({row[argument] for row in graph}) == len(graph):
        yield from _dependencies(graph, [*((argument,) * n for n in range(powers)), (result,)])[1]


def _dependencies(
    table: Sequence[Row], monomials: Sequence[Monomial]
) -> tuple[list[Monomial], list[PolynomialLaw]]:
    """The monomials that earlier ones do not determine, and an equation for each of the others."""
    # Elimination is dear, so it sees a few rows, and then those that contradict its result.
    chosen = Random(0).sample(table, min(len(table), len(monomials) + _SPARE_ROWS))
    while True:
        spend(len(monomials) ** 2 + len(table) * len(monomials) // _ROWS_PER_STEP)
        basis, found = _eliminated(chosen, monomials)
        failing = (next((row for row in table if not one.holds(row)), None) for one in found)
        further = [row for row in dict.fromkeys(failing) if row is not None]
        if not further:
            return basis, found
        chosen += further


def _eliminated(
    rows: Sequence[Row], monomials: Sequence[Monomial]
) -> tuple[list[Monomial], list[PolynomialLaw]]:
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    entries = [[QQ(_value(monomial, row)) for monomial in monomials] for row in rows]
    reduced, pivots = DomainMatrix(entries, (len(rows), len(monomials)), QQ).rref()
    lines = reduced.to_list()[: len(pivots)]
    found = []
    for place, monomial in enumerate(monomials):
        if place not in pivots:
            weights = [line[place] for line in lines]
            scale = lcm(*(int(weight.denominator) for weight in weights))
            factors = {monomials[p]: -int(w * scale) for p, w in zip(pivots, weights, strict=True)}
            found.append(_relation({**factors, monomial: scale}))
    return [monomials[place] for place in pivots], found


def _relation(factors: dict[Monomial, int]) -> PolynomialLaw:
    common = gcd(*factors.values())
    ordered = sorted(factors, key=lambda monomial: (-len(monomial), monomial))
    left, right = (
        tuple((abs(factors[m]) // common, m) for m in ordered if sign * factors[m] > 0)
        for sign in (1, -1)
    )
    return PolynomialLaw(left, right)


def _is_modest(relation: PolynomialLaw, rows: Sequence[Row]) -> bool:
    """`n * n = n` only says that the samples are few; a constant may be as large as it likes."""
    parts = (*relation.left, *relation.right)
    largest = max((factor for factor, monomial in parts if monomial), default=0)
    if relation.degree == 1:
        return largest <= _LARGEST_COEFFICIENT**2
    powers = (Counter(monomial).items() for _, monomial in parts)
    if any(n > 1 and len({row[c] for row in rows}) < n + 2 for own in powers for c, n in own):
        return False  # a polynomial of that degree passes through any such values
    return len(relation.columns) > 1 and len(parts) <= _LONGEST and largest <= _LARGEST_COEFFICIENT


def _value(monomial: Monomial, row: Sequence[int]) -> int:
    return prod([row[column] for column in monomial])
