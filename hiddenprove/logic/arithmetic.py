"""What the arithmetic operators give on numerals."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from .declarations import Role
from .signature import Signature
from .terms import Op, Term

NUMBER_SORTS = frozenset({"Zero", "NzNat", "Nat", "NzInt", "Int", "NzRat", "Rat"})
MAX_NUMERAL_BITS = 14_000  # Python prints no integer above 4,300 digits


def _quotient(a: int, b: int) -> int:
    return math.trunc(Fraction(a, b))


OPERATIONS: dict[Role, Callable[..., Any]] = {
    Role.ADD: lambda *terms: sum(terms),
    Role.MULTIPLY: lambda *factors: math.prod(factors),
    Role.SUBTRACT: operator.sub,
    Role.NEGATE: operator.neg,
    Role.DIVIDE: Fraction,
    Role.QUOTIENT: _quotient,
    Role.REMAINDER: lambda a, b: a - b * _quotient(a, b),
    Role.SUCCESSOR: lambda a: a + 1,
    Role.PREDECESSOR: lambda a: a - 1,
    Role.DISTANCE: lambda a, b: abs(a - b),
    Role.ABSOLUTE: abs,
    Role.LESS: operator.lt,
    Role.AT_MOST: operator.le,
    Role.GREATER: operator.gt,
    Role.AT_LEAST: operator.ge,
}


def is_number(term: Term) -> bool:
    """Whether the term's sort makes it a built-in number."""
    return any(sort.declaration.builtin in NUMBER_SORTS for sort in term.sort.above)


def evaluate(signature: Signature, op: Op, arguments: Sequence[Term]) -> Term | None:
    """None unless the arguments are numerals in the operator's domain, and the result is small."""
    values = [argument.op.value for argument in arguments]
    if not all(isinstance(value, int | Fraction) for value in values):
        return None
    if op.result_sort(tuple(argument.sort for argument in arguments)) is op.kind:
        return None
    try:
        result = OPERATIONS[op.role](*values)
        if isinstance(result, bool):
            return signature.true if result else signature.false
        if max(result.numerator.bit_length(), result.denominator.bit_length()) > MAX_NUMERAL_BITS:
            return None
        return signature.literal(result)
    except (ZeroDivisionError, KeyError):
        return None
