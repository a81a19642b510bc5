"""The terms on which Z3 instantiates a quantifier. No choice made here can affect soundness."""

from collections.abc import Callable, Sequence

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, subterms, variables
from hiddenprove.logic.theory import Sentence

# An axiom names its trigger by conditions `on(term)`; the theory makes them true.
MARK = "on"
SELDOM = 6  # the weight of one that also has `on(true)`: Z3 tries the others first


def axiom_trigger(axiom: Sentence) -> list[Term]:
    conditions = subterms(*axiom.conditions)
    marked = [part.args[0] for part in conditions if part.op.name == MARK and part.args]
    defines = axiom.left.op.role is Role.FREE and axiom.right.op.role is not Role.TRUE
    return marked or ([axiom.left] if defines or not axiom.nonexec else [])


def inner_triggers(
    body: Term, bound: Sequence[Term], can_match: Callable[[Term], bool]
) -> list[list[Term]]:
    """The least terms that hold a lone variable; those of two arguments, if there are any."""
    if len(bound) != 1:
        return []
    holders = [t for t in subterms(body) if t.op.role is Role.FREE and bound[0] in t.args]
    least = [
        term
        for term in holders
        if can_match(term)
        and not any(bound[0] in variables(part) for part in term.args if part is not bound[0])
    ]
    binary = [term for term in least if len(term.args) == 2]
    return [[term] for term in binary or least]
