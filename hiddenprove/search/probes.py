"""Operators that tell apart, or take apart, two constructor terms assumed to be equal.

Constructors need not be free, so `cons(E, L) = nil` is absurd only through an operator such as
`length`. No case applies one unless the proof mentions it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import conjuncts, implication_parts

from .lexicon import Lexicon


def probes(lexicon: Lexicon, formula: Term) -> Iterator[Term]:
    """Conditions `f(left) = f(right)` to split on, for the equations that the formula assumes."""
    for left, right in _assumed(formula):
        unknowns = variables(left, right)
        if any(unknown.op.name.startswith("#") for unknown in unknowns):
            continue  # a proof cannot name an implicit dimension
        for op in lexicon.equations:
            if op.role is not Role.FREE or is_constructor(op) or op.declaration.dimensions:
                continue
            sorts = op.ranks[0].arguments
            for place in (n for n, sort in enumerate(sorts) if left.sort <= sort):
                pools = [
                    [left] if n == place else [v for v in unknowns if v.sort <= sort]
                    for n, sort in enumerate(sorts)
                ]
                for values in product(*pools):
                    other = op(*values[:place], right, *values[place + 1 :])
                    yield lexicon.signature.equal(op(*values), other)


def _assumed(formula: Term) -> Iterator[tuple[Term, ...]]:
    premises, conclusion = implication_parts(formula)
    if conclusion.op.role is Role.NOT:
        premises += conclusion.args
    for atom in (atom for premise in premises for atom in conjuncts(premise)):
        if atom.op.role is Role.EQUAL and all(
            side.op.role is Role.FREE and is_constructor(side.op) for side in atom.args
        ):
            yield atom.args
