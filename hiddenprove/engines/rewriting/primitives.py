"""One step of a built-in operator other than a connective, on arguments already reduced."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce

from hiddenprove.logic.arithmetic import MAX_NUMERAL_BITS, OPERATIONS
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature, literal_sort
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, variables

from .budget import RewriteMeter
from .patterns import Pattern

Number = int | Fraction
# Each new numeral is an operator of its own, which costs as much as several rewrites.
_STEPS_PER_NUMERAL = 4


class Primitives:
    def __init__(self, signature: Signature, meter: RewriteMeter, logical: bool) -> None:
        self._signature = signature
        self._meter = meter
        self._logical = logical

    def step(self, term: Term) -> Term | None:
        role, signature = term.op.role, self._signature
        if role is Role.EQUAL:
            return self._equal(*term.args)
        if role is Role.IF:
            test, then, otherwise = term.args
            if test is signature.true:
                return then
            return otherwise if test is signature.false else None
        if role in OPERATIONS:
            return self._calculate(term)
        if role in (Role.SAME, Role.MATCH) and self._logical:
            return signature.equal(*term.args)
        if role is Role.SAME:
            return self._truth(term.args[0] is term.args[1])
        if role is Role.MATCH:
            pattern = Pattern(term.args[0], variables(term.args[0]), None)
            return self._truth(any(True for _ in pattern.solutions(term.args[1], self._meter)))
        if role is Role.MEMBER and isinstance(term.op.value, Sort):
            holds = term.args[0].sort <= term.op.value
            undecided = self._logical and not holds and term.args[0].op.role is not Role.LITERAL
            return None if undecided else self._truth(holds)
        return _without_repeats(term) if term.op.declaration.idem else None

    def _truth(self, holds: bool) -> Term:
        return self._signature.true if holds else self._signature.false

    def _equal(self, left: Term, right: Term) -> Term | None:
        if left is right:
            return self._signature.true
        roles = {left.op.role, right.op.role}
        if roles == {Role.TRUE, Role.FALSE} or (self._logical and roles == {Role.LITERAL}):
            return self._signature.false
        return None

    def _calculate(self, term: Term) -> Term | None:
        op, function = term.op, OPERATIONS[term.op.role]
        numbers: list[Number] = []
        others: list[Term] = []
        for argument in term.args:
            value = argument.op.value
            if isinstance(value, int | Fraction):
                numbers.append(value)
            else:
                others.append(argument)
        if others and not (op.assoc and op.comm and len(numbers) > 1):
            return None
        if not others and term.sort is op.kind:
            return None
        try:
            if op.assoc:
                result = reduce(lambda a, b: self._bounded(function(a, b)), numbers)
            else:
                result = self._bounded(function(*numbers))
        except ZeroDivisionError:
            return None
        if isinstance(result, bool):
            return self._truth(result)
        if literal_sort(result) not in self._signature.builtin:
            return None
        literal = self._signature.literal(result)
        return op(literal, *others) if others else literal

    def _bounded(self, number: Number) -> Number:
        bits = max(number.numerator.bit_length(), number.denominator.bit_length())
        if bits > MAX_NUMERAL_BITS:
            raise self._meter.exceeded(f"a numeral grew beyond {MAX_NUMERAL_BITS:,} bits")
        self._meter.spend(_STEPS_PER_NUMERAL + bits // 256)
        return number


def _without_repeats(term: Term) -> Term | None:
    """One use of idempotence. In a sequence, only a block next to its copy is a repeat."""
    op, items = term.op, term.args
    distinct = dict.fromkeys(items)
    if len(distinct) == len(items):
        return None
    if len(distinct) == 1:
        return items[0]
    if op.comm:
        return op(*distinct)
    for start, item in enumerate(items):
        for middle in range(start + 1, (start + len(items)) // 2 + 1):
            if items[middle] is item and items[start:middle] == items[middle : 2 * middle - start]:
                return op(*items[:start], *items[middle:])
    return None
