"""The SymPy oracle: numbers are equal if their difference lies in the ideal of known equalities.

Each class of numbers is an unknown, and each ring operation between classes gives a polynomial that
is zero in any model. Sums of multiples of those are zero too, and the steps below make no others.

Every step is bounded by a count, never by time. Giving up on a step only loses an equality.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, islice
from typing import Any

from hiddenprove.logic.arithmetic import OPERATIONS, is_number
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term

from .closure import Closure
from .smt import is_arithmetic

ROUNDS = 4
MAX_MONOMIALS = 400
MAX_DEGREE = 24
MAX_COEFFICIENT_BITS = 2_000
MAX_PAIRS = 40
_RING = (Role.ADD, Role.MULTIPLY, Role.SUBTRACT, Role.NEGATE, Role.SUCCESSOR, Role.PREDECESSOR)
Polynomial = Any  # SymPy's ring elements have no type annotations


def refutes(closure: Closure) -> bool:
    """Adds to `closure` the equalities that it finds, until there is a contradiction."""
    for _ in range(ROUNDS):
        if closure.contradictory:
            return True
        values, zeros = _translate(closure)
        basis = _basis(_eliminate(values, zeros))
        if any(polynomial.is_ground for polynomial in basis):  # a constant other than 0 is zero
            return True
        # Terms with one remainder differ by a zero. Only terms of one kind can be equated.
        first: dict[object, Term] = {}
        learnt = False
        for term, value in values.items():
            normal = _remainder(value, basis)
            same = first.setdefault((term.sort.kind, frozenset(normal.items())), term)
            if closure.find(same) is not closure.find(term):
                closure.assume(closure.signature.equal(same, term))
                learnt = True
        if not learnt:
            break
    return closure.contradictory


def _translate(closure: Closure) -> tuple[dict[Term, Polynomial], list[Polynomial]]:
    """A number of each class, with an unknown or its value; and polynomials that are zero."""
    from sympy import QQ
    from sympy.polys.rings import ring

    numbers = {closure.find(term): term for term in closure.terms() if is_number(term)}
    polynomials, *unknowns = ring([f"x{n}" for n in range(len(numbers) + 1)], QQ, "grevlex")
    values = dict(zip(numbers, reversed(unknowns), strict=False))
    for root in numbers:
        if isinstance(value := root.op.value, int | Fraction):
            values[root] = polynomials(QQ(value.numerator, value.denominator))
    zeros = []
    for op, arguments, term in closure.applications:
        if is_arithmetic(op, arguments) and is_number(term):
            result, *parts = (values[closure.find(part)] for part in (term, *arguments))
            if op.role in _RING:
                zeros.append(result - OPERATIONS[op.role](*parts))
            elif op.role is Role.DIVIDE and _is_nonzero(arguments[1]):
                zeros.append(result * parts[1] - parts[0])
    return {numbers[root]: value for root, value in values.items()}, zeros


def _is_nonzero(term: Term) -> bool:
    """By its sort. Division by zero is an unknown function, of which nothing may be concluded."""
    return any(sort.declaration.builtin.startswith("Nz") for sort in term.sort.above)


def _eliminate(values: dict[Term, Polynomial], zeros: list[Polynomial]) -> list[Polynomial]:
    """Solve for an unknown wherever one stands alone. Returns the zeros that are left."""
    for index in range(len(zeros)):
        zero = zeros[index]
        for monomial in sorted(zero, reverse=True):
            place = monomial.index(1) if sum(monomial) == 1 else None
            if place is None or sum(other[place] for other in zero) > 1:
                continue
            unknown = zero.ring.gens[place]
            solution = unknown - zero.quo_ground(zero[monomial])
            zeros = [_substitute(other, place, solution) for other in zeros]
            values.update({term: _substitute(v, place, solution) for term, v in values.items()})
            break
    return zeros


def _substitute(target: Polynomial, place: int, solution: Polynomial) -> Polynomial:
    """A polynomial with the same value; `target` itself if the other would be too large."""
    power = max((monomial[place] for monomial in target), default=0)
    if not power or len(target) * math.comb(len(solution) + power, power) > 20 * MAX_MONOMIALS:
        return target
    result = target.compose(target.ring.gens[place], solution)
    return result if _is_small(result) else target


def _is_small(polynomial: Polynomial) -> bool:
    return len(polynomial) <= MAX_MONOMIALS and all(
        sum(monomial) <= MAX_DEGREE
        and (factor.numerator * factor.denominator).bit_length() <= MAX_COEFFICIENT_BITS
        for monomial, factor in polynomial.items()
    )


def _basis(zeros: Sequence[Polynomial]) -> list[Polynomial]:
    """The start of Buchberger's algorithm: all of it, on small problems."""
    from sympy.polys.groebnertools import spoly

    basis: list[Polynomial] = []
    seen: set[tuple[int, int]] = set()
    while zeros:
        for zero in zeros:
            if (rest := _remainder(zero, basis)) and _is_small(rest):
                basis.append(rest.monic())
        unseen = (pair for pair in combinations(range(len(basis)), 2) if pair not in seen)
        pairs = list(islice(unseen, MAX_PAIRS - len(seen)))
        seen.update(pairs)
        zeros = [spoly(basis[i], basis[j], basis[i].ring) for i, j in pairs]
    return basis


def _remainder(polynomial: Polynomial, basis: Sequence[Polynomial]) -> Polynomial:
    """`polynomial` less multiples of the monic `basis`. SymPy's own division has no bound."""
    leads = [(zero.LM, zero) for zero in basis]
    rest = polynomial.ring.zero
    for _ in range(MAX_MONOMIALS if basis else 0):
        if not polynomial or len(polynomial) > MAX_MONOMIALS:
            break
        monomial, factor = polynomial.LT
        for lead, zero in leads:
            if (quotient := zero.ring.monomial_div(monomial, lead)) is not None:
                polynomial = polynomial - zero.mul_term((quotient, factor))
                break
        else:
            lead_term = polynomial.leading_term()
            rest, polynomial = rest + lead_term, polynomial - lead_term
    return rest + polynomial
