"""What a certificate shows that a theorem rests on."""

from collections.abc import Iterator, Sequence

from hiddenprove.kernel import certificate
from hiddenprove.kernel.certificate import Step
from hiddenprove.kernel.format import Derivation
from hiddenprove.logic.theory import Claim


def needed(claim: Claim, derivations: Sequence[Derivation]) -> list[Derivation]:
    """The proof of `claim`, and those of the lemmas that its leaves cite, at any depth."""
    wanted, found = {claim}, []
    for derivation in reversed(derivations):
        if not wanted.isdisjoint(map(Claim.closed, derivation.formulas)):
            found.append(derivation)
            leaves = (step for step in steps(derivation) if isinstance(step, certificate.Leaf))
            wanted.update(instance.claim for leaf in leaves for instance in leaf.instances)
    return found[::-1]


def steps(derivation: Derivation) -> Iterator[Step]:
    pending = [] if derivation.proof is None else [derivation.proof]
    while pending:
        yield (step := pending.pop())
        pending += _children(step)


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
