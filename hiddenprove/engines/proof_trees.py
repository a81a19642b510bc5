"""Walking the steps of a certificate."""

from collections.abc import Iterator

from hiddenprove.kernel import certificate
from hiddenprove.kernel.certificate import Step
from hiddenprove.logic.theory import Claim


def steps_in(proof: Step | None) -> Iterator[Step]:
    pending = [] if proof is None else [proof]
    while pending:
        yield (step := pending.pop())
        pending += _children(step)


def cited_claims(proof: Step | None) -> Iterator[Claim]:
    for step in steps_in(proof):
        if isinstance(step, certificate.Leaf):
            yield from (instance.claim for instance in step.instances)


def _children(step: Step) -> list[Step]:
    match step:
        case certificate.Leaf():
            return []
        case certificate.Split():
            return [step.if_true, step.if_false]
        case certificate.Cases():
            return [branch.proof for branch in step.branches]
        case certificate.Lemma():
            return [step.proof, step.rest]
        case certificate.Induction():
            return [*(proof for case in step.cases for _, proof in case.proofs), step.rest]
        case certificate.Coinduction():
            return [*(branch.proof for group in step.branches for branch in group), step.rest]
        case certificate.Attributes():
            return [branch.proof for branch in (*step.equal, *step.preserved)]
        case certificate.Ranking() | certificate.Chain():
            return list(step.proofs)
