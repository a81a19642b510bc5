"""Says more than an equation does, since the more general claim is often the one to induct on."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Op, Term, rebuild, size, substitute, subterms, variables
from hiddenprove.scripts.workspace import Workspace

Pair = tuple[Term, Term]
_SHARED_TERMS = 5


def equation(space: Workspace, left: Term, right: Term) -> Term:
    signature = space.signature
    return signature.agree(left, right) if left.sort.kind.hidden else signature.equal(left, right)


def sides(formula: Term) -> Pair | None:
    if (states := agreement(formula)) is not None:
        return states[1], states[2]
    return (formula.args[0], formula.args[1]) if formula.op.role is Role.EQUAL else None


def generalisations(space: Workspace, formula: Term) -> Iterator[Term]:
    """The formula itself is among them."""
    yield from _with_variables(space, formula)
    places = (
        (term.op, place)
        for term in subterms(*sides(formula) or ())
        for place in range(len(term.args))
        if term.op.role is Role.FREE and not term.op.assoc
    )
    for op, place in dict.fromkeys(places):
        yield from _apart(space, formula, op, place)


def _with_variables(space: Workspace, formula: Term) -> Iterator[Term]:
    """With variables for some of the terms that both sides hold, or that one repeats."""
    left, right = sides(formula) or (formula, formula)
    on_right = set(subterms(right))
    arguments = [argument for term in subterms(left, right) for argument in term.args]
    shared = [
        term
        for term in subterms(left, right)
        if not term.is_variable
        and term.sort is not term.sort.kind
        and ((term in on_right and term in subterms(left)) or arguments.count(term) > 1)
    ]
    shared = sorted(shared, key=lambda term: -size(term))[:_SHARED_TERMS]
    for count in range(min(len(shared), 3) + 1):
        for chosen in combinations(shared, count):
            namer = Namer(space.theory, variables(formula))
            yield substitute(formula, {term: namer.fresh(term.sort) for term in chosen})


def _apart(space: Workspace, formula: Term, op: Op, place: int) -> Iterator[Term]:
    """With a new variable for what stands at one place of an operator.

    Numerals there keep their distances. A number that stands elsewhere too may only be bounded.
    """
    signature = space.signature
    standing = list(dict.fromkeys(t.args[place] for t in subterms(formula) if t.op is op))
    sort = op.ranks[0].arguments[place]
    fresh = Namer(space.theory, variables(formula)).fresh(sort)

    def replaced(values: dict[Term, Term]) -> Term:
        def build(old: Term, arguments: list[Term]) -> Term:
            if old.op is op:
                arguments[place] = values[old.args[place]]
            return old.op(*arguments)

        return rebuild(formula, build)

    numbers = {term: term.op.value for term in standing if isinstance(term.op.value, int)}
    if len(numbers) == len(standing) > 1:
        steps = {term: number - min(numbers.values()) for term, number in numbers.items()}
        add = signature.roles[Role.ADD]
        yield replaced(
            {t: add(fresh, signature.literal(n)) if n else fresh for t, n in steps.items()}
        )
    elif len(standing) == 1 and standing[0].is_variable:
        old, general = standing[0], replaced({standing[0]: fresh})
        if old in variables(general):
            yield general
            for pair in ((old, fresh), (fresh, old)) if is_number(old) else ():
                yield signature.implication([signature.roles[Role.AT_MOST](*pair)], general)
