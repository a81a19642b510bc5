"""Logical readings of `owise` equations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Term, substitute, variables
from hiddenprove.logic.theory import Sentence, conjuncts


def logical_reading(
    sentence: Sentence, stated: Sequence[Sentence], signature: Signature
) -> Sentence | None:
    """An ordinary equation that says no more than this `owise` one, if one can be found."""
    left = sentence.left
    rivals = [
        other
        for other in stated
        if other is not sentence
        and not (other.nonexec or other.transition)
        and other.left.sort.kind is left.sort.kind
        and (other.left.op is left.op or _may_collapse(other.left))
    ]
    plain = replace(sentence, otherwise=False)
    if left.op.role is Role.EQUAL:
        apart = not any(_may_overlap(other.left, left) for other in rivals)
        return plain if apart and _is_reflexive(sentence, signature) else None
    if left.op.role is not Role.FREE or _may_collapse(left) or left.op.declaration.idem:
        return None
    guards = []
    for other in rivals:
        if other.left.op is not left.op or left.op.assoc or _may_collapse(other.left):
            return None
        for arguments in (left.args, left.args[::-1]) if left.op.comm else (left.args,):
            applies = _applicability(other, arguments, signature)
            if applies is None:
                return None
            guards.append(signature.negation(applies))
    return replace(plain, conditions=(*sentence.conditions, *dict.fromkeys(guards)))


def _applicability(other: Sentence, arguments: Sequence[Term], signature: Signature) -> Term | None:
    """The formula that says `other` applies to `arguments`; None if it needs a quantifier."""
    images: dict[Term, Term] = {}
    tests: list[Term] = []
    compared = []
    for pattern, argument in zip(other.left.args, arguments, strict=True):
        if pattern.is_variable and pattern not in images:
            images[pattern] = argument
            if not argument.sort <= pattern.sort:
                tests.append(signature.member(argument, pattern.sort))
        else:
            compared.append((pattern, argument))
    if any(v not in images for v in variables(other.left, *other.conditions)):
        return None
    tests += [signature.equal(substitute(p, images), argument) for p, argument in compared]
    tests += [signature.holds(substitute(condition, images)) for condition in other.conditions]
    return signature.roles[Role.AND](*tests) if tests else signature.true


def _may_collapse(pattern: Term) -> bool:
    """Whether it can match a term that has another operator on top."""
    identity = pattern.op.identity
    if identity is None:
        return pattern.is_variable
    return sum(not (a.is_variable and identity.sort <= a.sort) for a in pattern.args) < 2


def _may_overlap(first: Term, second: Term) -> bool:
    """For two equalities: whether one term could match both, judged by the tops of the sides."""

    def fit(one: Term, other: Term) -> bool:
        return one.op is other.op or _may_collapse(one) or _may_collapse(other)

    if first.op is not second.op:
        return True
    return any(all(map(fit, first.args, sides)) for sides in (second.args, second.args[::-1]))


def _is_reflexive(sentence: Sentence, signature: Signature) -> bool:
    """Whether the right side is plainly true once the two compared terms are made identical."""
    images: dict[Term, Term] = {}
    one, other = sentence.left.args
    pairs = [(one, other)]
    while pairs:
        first, second = pairs.pop()
        if first.is_variable and second.is_variable:
            images.setdefault(first, second)
        elif first.op is not second.op or first.op.assoc or first.op.comm:
            return False
        else:
            pairs += zip(first.args, second.args, strict=True)
    if substitute(one, images) is not substitute(other, images):
        return False
    right = substitute(sentence.right, images)
    return all(
        part is signature.true
        or (part.op.role in (Role.EQUAL, Role.SAME) and part.args[0] is part.args[1])
        for part in conjuncts(right)
    )
