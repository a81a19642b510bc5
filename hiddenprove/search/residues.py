"""Conjectures from what is left of an equation that a case could not prove."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.engines.rewriting import BudgetExceeded, matches
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import Claim, implication_parts
from hiddenprove.scripts.workspace import Workspace

from .arguments import size

Pair = tuple[Term, Term]

_LARGEST = 40
_SHARED_TERMS = 5
_FERTILISED = 6


def equation(space: Workspace, left: Term, right: Term) -> Term:
    signature = space.signature
    return signature.agree(left, right) if left.sort.kind.hidden else signature.equal(left, right)


def sides(formula: Term) -> Pair | None:
    if (states := agreement(formula)) is not None:
        return states[1], states[2]
    return (formula.args[0], formula.args[1]) if formula.op.role is Role.EQUAL else None


def residues(space: Workspace, sequent: Sequent, lemmas: Sequence[Term] = ()) -> Iterator[Term]:
    """The simplified goal: as it is and after a hypothesis, whole and in parts, general first."""
    premises, conclusion = implication_parts(sequent.goal)
    pair = sides(conclusion)
    if pair is None:
        return
    plain = _simplified(space, pair)
    once = list(islice(_fertilised(space, plain, sequent.claims), _FERTILISED))
    twice = (pair for first in once for pair in _fertilised(space, first, sequent.claims))
    pairs = dict.fromkeys([*once, *islice(twice, 3 * _FERTILISED), plain])
    found: dict[Term, int] = {}
    for whole in pairs:
        for left, right in _differences(whole):
            undecided = any(part.op.role is Role.IF for part in subterms(left, right))
            if size(left) + size(right) <= _LARGEST and not undecided:
                for general in _generalisations(space, equation(space, left, right)):
                    found[general] = size(general) * 4 - len(variables(general))
    yield from sorted(found, key=found.__getitem__)
    kept = [premise for premise in premises if not agreement(premise)]
    if kept and plain[0].sort.kind.hidden:
        yield space.signature.implication(kept, equation(space, *plain))


def _simplified(space: Workspace, pair: Pair) -> Pair:
    with suppress(BudgetExceeded):
        left, right = (space.rewriter.simplify(side, behavioural=True) for side in pair)
        return left, right
    return pair


def _fertilised(space: Workspace, pair: Pair, claims: Sequence[Claim]) -> Iterator[Pair]:
    """The pair, with one side of a hypothesis replaced by the other in one of its terms."""
    for claim in claims:
        own = sides(claim.formula)
        if own is None or agreement(claim.formula):
            continue
        own = _simplified(space, own)
        for old, new in (own, own[::-1]):
            if old in claim.bound:
                continue
            for place, term in enumerate(pair):
                for part in subterms(term):
                    if part.op is not old.op:
                        continue
                    with suppress(BudgetExceeded):
                        for values in islice(matches(old, part, claim.free, 2000), 1):
                            changed = substitute(term, {part: substitute(new, values)})
                            yield _simplified(space, (changed, pair[1 - place]))


def _differences(pair: Pair) -> Iterator[Pair]:
    """The pair, and the pairs of arguments in which alone its terms differ."""
    left, right = pair
    if left is right or left.sort.kind is not right.sort.kind:
        return
    if left.op is not right.op or left.op.assoc or not is_constructor(left.op):
        yield pair
    if left.op is right.op and len(left.args) == len(right.args):
        for inner in zip(left.args, right.args, strict=True):
            yield from _differences(inner)


def _generalisations(space: Workspace, formula: Term) -> Iterator[Term]:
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
