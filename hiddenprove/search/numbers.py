"""One choice of integers that agrees with what a stuck case says about its numbers."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from hiddenprove.engines.egraph.graph import Graph
from hiddenprove.kernel.solver import new_context, new_solver
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.terms import Term

from .lexicon import Lexicon

_RLIMIT = 200_000
_MEANINGS: dict[Role, Callable[..., Any]] = {
    Role.ADD: lambda *parts: reduce(operator.add, parts),
    Role.SUBTRACT: operator.sub,
    Role.NEGATE: operator.neg,
    Role.SUCCESSOR: lambda number: number + 1,
    Role.LESS: operator.lt,
    Role.AT_MOST: operator.le,
    Role.GREATER: operator.gt,
    Role.AT_LEAST: operator.ge,
    **dict.fromkeys(EQUALITIES, operator.eq),
}


def solution(lexicon: Lexicon, graph: Graph) -> dict[Term, int]:
    """A value for each class of numbers, different where that is possible. Only a guide."""
    roots = list(dict.fromkeys(root for t, root in graph.root.items() if lexicon.is_number(t)))
    if not roots:
        return {}
    import z3

    context = new_context()
    solver = new_solver(context, _RLIMIT)
    unknowns = {root: z3.Int(f"n{index}", context) for index, root in enumerate(roots)}
    naturals = [graph.signature.builtin.get("Nat"), *(order.sort for order in lexicon.orders)]
    defined = {op: meaning for order in lexicon.orders for op, meaning in order.meanings().items()}
    for term, root in graph.root.items():
        own = unknowns[root] if root in unknowns else graph.truth(term)
        parts = [unknowns.get(graph.root.get(argument, argument)) for argument in term.args]
        meaning = defined.get(term.op) or _MEANINGS.get(term.op.role)
        if root in unknowns and any(sort is not None and term.sort <= sort for sort in naturals):
            solver.add(unknowns[root] >= 0)
        if root in unknowns and isinstance(term.op.value, int):
            solver.add(own == term.op.value)
        elif meaning and all(known is not None for known in (own, *parts)):
            solver.add(meaning(*parts) == own)
    if solver.check() != z3.sat:
        return {}
    model, values = solver.model(), list(unknowns.values())
    for index, one in enumerate(values):
        for other in values[:index]:
            if model.eval(one != other, model_completion=True).eq(z3.BoolVal(True, context)):
                solver.add(one != other)
            elif solver.check(one != other) == z3.sat:
                model = solver.model()
                solver.add(one != other)
    return {root: model.eval(n, model_completion=True).as_long() for root, n in unknowns.items()}
