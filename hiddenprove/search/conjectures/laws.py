"""Conjectures of the usual forms, for a defined operator that is stuck on another's result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Op, Term, subterms
from hiddenprove.scripts.workspace import Workspace
from hiddenprove.search.lexicon import Lexicon

from .generalising import equation

_COMBINING = (Role.ADD, Role.MULTIPLY, Role.AND, Role.OR)


def usual_laws(space: Workspace, lexicon: Lexicon, goal: Term) -> Iterator[Term]:
    """That the outer operator distributes over the inner one, or that one is associative."""
    with suppress(BudgetExceeded):
        goal = space.rewriter.simplify(goal)
    nestings = dict.fromkeys(
        (outer.op, place, inner.op)
        for outer in subterms(goal)
        if _is_defined(lexicon, outer.op)
        for place, inner in enumerate(outer.args)
        if _is_binary(inner.op) and _is_defined(lexicon, inner.op)
    )
    reached = lexicon.reached_from(goal)
    joins = [op for op in reached if op.role is Role.FREE or op.role in _COMBINING]
    for outer, place, inner in nestings:
        for left, right in _laws(space, outer, place, inner, list(filter(_is_binary, joins))):
            if left is not right and not (left.sort.members or right.sort.members):
                yield equation(space, left, right)


def algebraic_laws(space: Workspace, ops: Sequence[Op]) -> Iterator[Term]:
    """That a test is equality, or an operator on states idempotent, commutative or associative."""
    signature = space.signature
    for op in ops:
        sorts, namer = op.ranks[0].arguments if op.role is Role.FREE else (), Namer(space.theory)
        if len(sorts) != 2 or sorts[0] is not sorts[1] or op.assoc:
            continue
        x, y, z = (namer.fresh(sorts[0]) for _ in range(3))
        if op.kind is signature.bool.kind and not sorts[0].kind.hidden:
            yield signature.equal(op(x, y), signature.equal(x, y))
        elif op.kind.hidden and _is_binary(op):
            for pair in ((op(x, x), x), (op(x, y), op(y, x)), (op(op(x, y), z), op(x, op(y, z)))):
                yield equation(space, *pair)


def _laws(
    space: Workspace, outer: Op, place: int, inner: Op, joins: Sequence[Op]
) -> Iterator[tuple[Term, Term]]:
    namer = Namer(space.theory)
    sorts = max(outer.ranks, key=lambda rank: -len(rank.arguments[place].above)).arguments
    others = [namer.fresh(sort) for sort in sorts]
    first, second = others[place], namer.fresh(sorts[place])

    def at(value: Term) -> Term:
        return outer(*others[:place], value, *others[place + 1 :])

    whole = at(inner(first, second))
    if outer is inner:
        third = others[1 - place]
        yield outer(outer(first, second), third), outer(first, outer(second, third))
    for join in (op for op in joins if op.kind is outer.kind):
        yield whole, join(at(first), at(second))
        if not join.comm:
            yield whole, join(at(second), at(first))


def _is_defined(lexicon: Lexicon, op: Op) -> bool:
    """Not by `assoc`: a law over such an operator would flood every case with instances."""
    return op.role is Role.FREE and op in lexicon.equations and not (op.assoc or is_constructor(op))


def _is_binary(op: Op) -> bool:
    return [sort.kind for sort in op.ranks[0].arguments] == [op.kind, op.kind]
