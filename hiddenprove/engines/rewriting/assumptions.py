"""Claims as directed equations."""

from __future__ import annotations

from collections.abc import Iterator

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Term, subterms
from hiddenprove.logic.theory import Claim, Sentence, implication_parts


def directed(signature: Signature, claim: Claim) -> Iterator[Sentence]:
    """Equations that follow from the claim, with the same variables fixed."""
    pending: list[tuple[tuple[Term, ...], Term]] = [((), claim.formula)]
    while pending:
        inherited, formula = pending.pop()
        premises, conclusion = implication_parts(formula)
        conditions = (*inherited, *premises)
        role = conclusion.op.role
        if role is Role.AND:
            pending += [(conditions, part) for part in reversed(conclusion.args)]
        elif role is Role.NOT:
            denied = conclusion.args[0]
            if denied.op.role is Role.SAME:
                denied = signature.equal(*denied.args)
            yield Sentence(denied, signature.false, conditions)
        elif role in EQUALITIES:
            sides = conclusion.args
            behavioural = all(map(_is_whole_view, sides))
            if behavioural:
                sides = tuple(side.args[1] for side in sides)
            left, right = sorted(sides, key=lambda s: _weight(s, sides, claim), reverse=True)
            yield Sentence(left, right, conditions, behavioural=behavioural)
        else:
            yield Sentence(conclusion, signature.true, conditions)


def _is_whole_view(term: Term) -> bool:
    return term.op.role is Role.VIEW and term.args[0].op.role is Role.UNBOUNDED


def _weight(side: Term, sides: tuple[Term, ...], claim: Claim) -> tuple[int, ...]:
    """The heavier side goes on the left, so that rewriting moves towards constructors."""
    parts = set(subterms(side))
    is_value = side.op.declaration.constructor or side.op.role is Role.LITERAL
    return len(parts & claim.bound), parts.issuperset(sides), not is_value, len(parts), side.key
