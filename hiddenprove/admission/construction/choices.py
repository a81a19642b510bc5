"""Admits an axiom that makes an undefined operator name a witness, as in `P(Y) if P(pick)`."""

from __future__ import annotations

from collections.abc import Collection
from itertools import permutations

from hiddenprove.engines.egraph.triggers import abbreviations, expand
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variables
from hiddenprove.logic.theory import implication_parts

from .accepted import Accepted
from .axioms import Axiom, ops_in

_MOST_WITNESSES = 4


def is_choice(axiom: Axiom, accepted: Accepted, settled: Collection[Op]) -> bool:
    """Whether the axiom is `P(pick(X)) → P(Y)` or its converse, and `P` does not rest on `pick`.

    Then `pick` can give a counterexample to `P`, or an example, if there is one. The meaning of the
    `settled` operators is already fixed.
    """
    signature = accepted.signature
    sentences = [d.axiom.sentence for own in accepted.definitions.values() for d in own]
    premises, conclusion = implication_parts(axiom.formula(signature))
    if not premises:
        return False
    short = abbreviations(sentences)
    sides = [expand(side, short) for side in (signature.roles[Role.AND](*premises), conclusion)]
    return any(_names_witness(a, b, accepted, settled) for a, b in (sides, sides[::-1]))


def _names_witness(
    general: Term, special: Term, accepted: Accepted, settled: Collection[Op]
) -> bool:
    given = variables(special)
    unknowns = [unknown for unknown in variables(general) if unknown not in given]
    fixed = accepted.cone([*settled, *ops_in([general])])
    picks = [
        term
        for term in subterms(special)
        if term.op.role is Role.FREE and term.op not in fixed
        if term.op not in accepted.definitions and term.op not in accepted.values.builders
        if term.op not in accepted.values.observers
        if set(term.args) >= set(given) and all(argument.is_variable for argument in term.args)
        if len(term.op.ranks) == 1 and not term.op.comm and term.sort is not term.op.kind
    ]
    distinct = len({pick.op for pick in picks}) == len(picks)
    if not distinct or not len(unknowns) == len(picks) <= _MOST_WITNESSES:
        return False
    return any(
        all(unknown.sort is pick.sort for unknown, pick in zip(unknowns, order, strict=True))
        and substitute(general, dict(zip(unknowns, order, strict=True))) is special
        for order in permutations(picks)
    )
