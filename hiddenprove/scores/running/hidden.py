"""Behavioural reduction as CafeOBJ does it."""

from __future__ import annotations

from collections.abc import Iterator

from hiddenprove.engines.rewriting import Rewriter
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms, variable
from hiddenprove.logic.theory import Sentence


def is_coherent(op: Op) -> bool:
    return any(rank.declaration.behavioural or rank.declaration.coherent for rank in op.ranks)


def is_usable(sentence: Sentence) -> bool:
    """A behavioural axiom is ignored if it passes a hidden state to an incoherent operator."""
    return not sentence.behavioural or all(
        is_coherent(part.op)
        for part in subterms(sentence.left, sentence.right)
        if part.op.role is Role.FREE and any(argument.sort.hidden for argument in part.args)
    )


def same_behaviour(rewriter: Rewriter, term: Term) -> Term:
    """`=b=` compares the results of behavioural reduction."""
    left, right = (rewriter.normalize(side, behavioural=True) for side in term.args)
    return rewriter.signature.true if left is right else rewriter.signature.false


def same_attributes(rewriter: Rewriter, term: Term) -> Term | None:
    """`=*=` compares attributes, if every method preserves that and no equation says otherwise."""
    signature, (left, right) = rewriter.signature, term.args
    if rewriter.has_equations(term.op) or not left.sort.kind.hidden:
        return None
    one, other = variable("#one", left.sort), variable("#other", left.sort)
    attributes = list(_observations(rewriter, one, other, hidden=False))
    if not attributes:
        return None
    alike = rewriter.extended(signature, [Sentence(a, b) for a, b in attributes], (one, other))
    for states in _observations(rewriter, one, other, hidden=True):
        for a, b in _observations(rewriter, *states, hidden=False):
            if alike.normalize(a) is not alike.normalize(b):
                return None
    pairs = _observations(rewriter, left, right, hidden=False)
    return signature.roles[Role.AND](
        *[signature.generic(Role.SAME, a.sort)(a, b) for a, b in pairs]
    )


def _observations(
    rewriter: Rewriter, one: Term, other: Term, hidden: bool
) -> Iterator[tuple[Term, Term]]:
    """Each method (if `hidden`) or attribute, applied to both states and arbitrary arguments."""

    def applied(op: Op, sorts: tuple[Sort, ...], state: Term) -> Term:
        name = "#method" if hidden else "#attribute"
        return op(*[state if s.hidden else variable(f"{name}{n}", s) for n, s in enumerate(sorts)])

    for op in rewriter.signature.operators():
        for arguments, result, declaration in op.ranks:
            states = [sort for sort in arguments if sort.hidden]
            fits = len(states) == 1 and one.sort <= states[0]
            if declaration.behavioural and fits and result.hidden == hidden:
                yield applied(op, arguments, one), applied(op, arguments, other)
