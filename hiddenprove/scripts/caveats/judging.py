"""Joins what the kernel accepted with what is known of the axioms."""

from collections.abc import Sequence
from dataclasses import replace

from hiddenprove.admission import Findings
from hiddenprove.kernel.checker import Theorem
from hiddenprove.kernel.format import Derivation
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.logic.temporal import is_temporal
from hiddenprove.scripts.workspace import Workspace

from .closed_sorts import closed_sorts
from .support import needed
from .vacuity import vacuity


def barred(result: Result, space: Workspace, findings: Findings) -> Result | None:
    """The result for any theorem of a module whose axioms make a proof worthless."""
    if findings.inconsistency is not None:
        return replace(result, verdict=Verdict.INCONSISTENT, message=findings.inconsistency.message)
    if space.quantified:
        from hiddenprove.scripts.tla.caveats import contradictory_assumptions

        if message := contradictory_assumptions(space.as_read):
            return replace(result, verdict=Verdict.INCONSISTENT, message=message)
    if findings.conflict:
        return replace(result, verdict=Verdict.OPEN, message=findings.conflict)
    return None


def judged(
    result: Result,
    space: Workspace,
    findings: Findings,
    theorem: Theorem | None,
    derivations: Sequence[Derivation],
) -> Result:
    """`result` with its verdict and caveats. `derivations` prove the theorem and its lemmas."""
    if (refused := barred(result, space, findings)) is not None:
        return refused
    if theorem is None or not theorem.proved:
        return replace(result, verdict=Verdict.OPEN)
    caveats = list(findings.caveats)
    if space.quantified:
        from hiddenprove.scripts.tla.caveats import translation_caveats

        lemmas = [f for each in derivations for f in each.formulas if not is_temporal(f)]
        caveats += translation_caveats(space.as_read, theorem.claim.formula, lemmas)
    else:
        support = needed(theorem.claim, derivations)
        caveats += closed_sorts(space.theory, support)
        caveats += vacuity(space, theorem.claim.formula, support)
    return replace(result, verdict=Verdict.PROVED, caveats=tuple(dict.fromkeys(caveats)))
