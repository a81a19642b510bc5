"""Constraints that hold on small values only because those do not reach what they speak of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.terms import Term, subterms, variables

from .definitions import Definitions, Equation
from .evaluation import Assignment, Undetermined
from .instance import FiniteInstance

_COUNTED = 5  # about as far as the size of a small value goes


def may_bite_far_away(
    instance: FiniteInstance, axiom: Equation, tried: Iterable[Assignment]
) -> bool:
    """Whether it is no rule, ranges over an infinite sort, and has a case that was not `tried`."""
    unbounded = {v for v in axiom.given if not instance.carriers.is_atomic(v.sort)}
    if axiom.is_rule or not unbounded:
        return False
    definitions, signature = instance.definitions, instance.signature
    if not all(map(is_number, unbounded)) and _counts_far(definitions, axiom):
        return True
    sentence = axiom.sentence
    sides = definitions.unfolded(sentence.left), definitions.unfolded(sentence.right)
    unseen = {
        (test, signature.true if truth else signature.false)
        for test, truth in _cases(sides)
        if unbounded.intersection(variables(test))
    }
    applied = unbounded.isdisjoint(variables(*sentence.conditions))
    for assignment in tried:
        if applied and not unseen:
            break
        with suppress(Undetermined):
            for bound in definitions.solutions(instance, axiom, assignment):
                applied = True
                unseen = {case for case in unseen if instance.value(case[0], bound) is not case[1]}
    return bool(unseen) or not applied


def _cases(terms: Iterable[Term]) -> Iterator[tuple[Term, bool]]:
    """Each test, with a truth value under which the terms beside it matter."""
    for part in subterms(*terms):
        role = part.op.role
        if role in (Role.IF, Role.IMPLIES):
            yield part.args[0], True
        if role is Role.IF:
            yield part.args[0], False
        if role in (Role.AND, Role.OR):
            yield from ((argument, role is Role.AND) for argument in part.args)


def _counts_far(definitions: Definitions, axiom: Equation) -> bool:
    """Whether it, or a rule that it leans on, has a numeral that no small value measures up to."""
    used = [axiom]
    for equation in used:
        for part in deep_subterms(equation.formula):
            if isinstance(number := part.op.value, int) and abs(number) > _COUNTED:
                return True
            used += [rule for rule in definitions.equations.get(part.op, ()) if rule not in used]
    return False
