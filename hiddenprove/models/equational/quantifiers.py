"""The value of a quantified formula in an instance: false only if every value was tried."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.quantifiers import Binder
from hiddenprove.logic.terms import Op, Term, subterms, variables

from .evaluation import Assignment, Undetermined

if TYPE_CHECKING:
    from .instance import FiniteInstance

_MOST_NUMBERS = 500


def quantified_value(
    op: Op, binder: Binder, arguments: tuple[Term, ...], instance: FiniteInstance
) -> Term:
    signature, sort = instance.signature, binder.bound.sort
    given = binder.given(arguments)
    if given is None:
        raise Undetermined
    whole = instance.carriers.exactly(sort)
    if whole is None:
        whole = _possible(binder, given, instance)
    complete = whole is not None
    for value in _likely(binder, given, instance) if whole is None else whole:
        truth = instance.value(binder.body, {**given, binder.bound: value})
        if truth is signature.true:
            return truth if op.role is Role.EXISTS else value
        complete = complete and truth is signature.false
    if not complete:
        raise Undetermined
    return signature.false if op.role is Role.EXISTS else instance.carriers.pool(sort)[0]


def _likely(binder: Binder, given: Assignment, instance: FiniteInstance) -> list[Term]:
    """Small values, and those in and around what the body mentions."""
    sort = binder.bound.sort
    mentioned = (t for t in subterms(binder.body) if binder.bound not in variables(t))
    values = filter(None, (instance.value(term, given) for term in mentioned))
    near = instance.carriers.near(list(subterms(*values)), sort)
    return list(dict.fromkeys([*instance.carriers.pool(sort), *near]))


def _possible(binder: Binder, given: Assignment, instance: FiniteInstance) -> list[Term] | None:
    """Of an infinite sort, the few values that a test such as `X < t` or `X = t` leaves."""
    signature, bound = instance.signature, binder.bound
    naturals = signature.builtin.get("Nat")
    for test in _required(binder.body, True):
        if len(test.args) != 2 or bound not in test.args:
            continue
        role, first = test.op.role, test.args[0] is bound
        other = test.args[first]
        limit = None if bound in variables(other) else instance.value(other, given)
        if limit is None:
            continue
        if role in EQUALITIES:
            return [limit] if limit.sort <= bound.sort else []
        below = role in ((Role.LESS, Role.AT_MOST) if first else (Role.GREATER, Role.AT_LEAST))
        most = limit.op.value
        if below and naturals and bound.sort <= naturals and isinstance(most, int):
            numbers = map(signature.literal, range(most + 1))
            if most <= _MOST_NUMBERS:
                return [number for number in numbers if number.sort <= bound.sort]
    return None


def _required(formula: Term, truth: bool) -> Iterator[Term]:
    """The tests that must hold if the formula has this truth value."""
    role = formula.op.role
    if role is Role.NOT:
        yield from _required(formula.args[0], not truth)
    elif role is (Role.AND if truth else Role.OR):
        for part in formula.args:
            yield from _required(part, truth)
    elif role is Role.IMPLIES and not truth:
        yield from _required(formula.args[0], True)
        yield from _required(formula.args[1], False)
    elif truth:
        yield formula
