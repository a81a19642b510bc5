"""Theorems whose premise the kernel proves impossible, after a short search."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from hiddenprove.engines.egraph import CaseSearch, Extent, Stuck
from hiddenprove.engines.egraph.triggers import expand
from hiddenprove.kernel.certificate import Rejected, Step
from hiddenprove.kernel.checker import admit, certify, joint_goal
from hiddenprove.kernel.format import Derivation
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.results import Caveat, CaveatKind
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.temporal import is_temporal, leads_to
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Claim, conjuncts, implication_parts
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.induction import induction
from hiddenprove.scripts.workspace import Workspace

_BRIEF = Extent(cases=24, steps=3_000, terms=400, rounds=2)


def vacuity(space: Workspace, formula: Term, derivations: Sequence[Derivation]) -> Iterator[Caveat]:
    """`derivations` are those that the kernel accepted for `formula`; all may serve as lemmas."""
    signature = space.signature
    if (claim := leads_to(formula)) is not None:
        formula = signature.implication([claim.premise], claim.outcome)
    premise = _premise(signature, expand(formula, space.tableau.abbreviations))
    if premise is None:
        return
    never = signature.implication([premise], signature.false)
    known = list(dict.fromkeys(f for derivation in derivations for f in derivation.formulas))
    known = [each for each in known if not is_temporal(each)]
    states = [v for v in variables(premise) if is_state_sort(signature, v.sort)]
    for on in (None, *states[:1]):
        with suppress(Rejected):  # the states may have no constructors
            if (proof := _proof(space, never, known, on)) is not None:
                lemmas = [admit(space.theory, lemma, "proved already") for lemma in known]
                certify(space.theory, [never], proof, lemmas)
                yield Caveat(CaveatKind.VACUOUS, f"the premise never holds: {space.show(premise)}")
                return


def _premise(signature: Signature, formula: Term) -> Term | None:
    """When the formula says anything. None if always, or if impossibility is what it states."""
    if formula.op.role in (Role.EQUAL, Role.SAME) and signature.true in formula.args:
        sides = [side for side in formula.args if side is not signature.true]
        return _premise(signature, sides[0]) if sides else None
    if formula.op.role is Role.AND:
        parts = [found for part in conjuncts(formula) if (found := _premise(signature, part))]
        return signature.roles[Role.OR](*parts) if len(parts) == len(formula.args) else None
    premises, conclusion = implication_parts(formula)
    absurd = (signature.false, signature.equal(signature.true, signature.false))
    if not premises or conclusion in absurd:
        return None
    premises += filter(None, [_premise(signature, conclusion)])
    return signature.roles[Role.AND](*premises)


def _proof(space: Workspace, never: Term, known: Sequence[Term], on: Term | None) -> Step | None:
    """By induction `on` a state if one is given, and by `auto` in each case."""
    root, lemmas = Goal(joint_goal(space.theory, [never])), list(map(Claim.closed, known))
    for case in [root] if on is None else induction(space, root, on):
        try:
            found = CaseSearch(space.tableau, case.sequent, lemmas, _BRIEF).run()
        except Stuck:
            return None
        case.closed_by(found)
    return root.proof()
