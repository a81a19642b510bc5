"""Conjectures from what is left of an equation that a case could not prove."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, product

from hiddenprove.engines.egraph import Stuck
from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, size, substitute, subterms, variables
from hiddenprove.logic.theory import Claim, implication_parts
from hiddenprove.scripts.workspace import Workspace

from .generalising import Pair, equation, generalisations, sides
from .rewrites import Rewrites

_LARGEST = 40
_RESIDUES = 8


def residues(
    space: Workspace, sequent: Sequent, is_likely: Callable[[Term], bool], rewritten: bool = True
) -> Iterator[Term]:
    """The goal's sides, whole and in parts, general first; if `rewritten`, in other forms too."""
    premises, conclusion = implication_parts(sequent.goal)
    pair = sides(conclusion)
    if pair is None:
        return
    plain = _simplified(space, pair)
    claims = [_with_plain_sides(space, claim) for claim in sequent.claims]
    forms = map(Rewrites(space, plain, claims).forms, plain) if rewritten else zip(plain)
    simplified = ([*dict.fromkeys(_simplified(space, (f, f))[0] for f in own)] for own in forms)
    parts = dict.fromkeys(part for a, b in product(*simplified) for part in _differences((a, b)))
    modest = [equation(space, *part) for part in parts if sum(map(size, part)) <= _LARGEST]
    decided = (f for f in modest if not any(part.op.role is Role.IF for part in subterms(f)))
    general = {residue: list(generalisations(space, residue)) for residue in decided}
    best = sorted(general, key=lambda residue: min(map(_bulk, general[residue])))
    likely = islice(filter(is_likely, best), _RESIDUES)
    found = dict.fromkeys(each for residue in likely for each in general[residue])
    yield from sorted(found, key=_bulk)
    kept = [premise for premise in premises if not agreement(premise)]
    if kept and plain[0].sort.kind.hidden:
        yield space.signature.implication(kept, equation(space, *plain))


def _bulk(formula: Term) -> tuple[int, bool]:
    """Of two alike, the one that keeps its variables in order is the easier to induct on."""
    conclusion = implication_parts(formula)[1]
    left, right = map(variables, sides(conclusion) or (conclusion, conclusion))
    is_crossed = [v for v in left if v in right] != [v for v in right if v in left]
    return size(conclusion) * 4 - len(variables(formula)), is_crossed


def left_to_show(space: Workspace, stuck: Stuck) -> Term:
    """The goal of a case, with the definitions applied that its facts allow."""
    values = {
        name: value
        for fact in stuck.sequent.facts
        if fact.op.role is Role.EQUAL
        for name, value in (fact.args, fact.args[::-1])
        if name.is_variable and value.ground
    }
    goal = stuck.branch.rewritten(implication_parts(stuck.sequent.goal)[1])
    pair = sides(substitute(goal, values))
    return equation(space, *_simplified(space, pair)) if pair else goal


def is_rewritable(space: Workspace, formula: Term) -> bool:
    pair = sides(implication_parts(formula)[1])
    return pair is not None and _simplified(space, pair) != pair


def _simplified(space: Workspace, pair: Pair) -> Pair:
    with suppress(BudgetExceeded):
        left, right = (space.rewriter.simplify(side, behavioural=True) for side in pair)
        return left, right
    return pair


def _with_plain_sides(space: Workspace, claim: Claim) -> Claim:
    if (own := sides(claim.formula)) is None:
        return claim
    formula = equation(space, *_simplified(space, own))
    return Claim(claim.bound.intersection(variables(formula)), formula)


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
