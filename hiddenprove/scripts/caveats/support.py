"""What a certificate shows that a theorem rests on."""

from collections.abc import Sequence

from hiddenprove.engines.proof_trees import cited_claims
from hiddenprove.kernel.format import Derivation
from hiddenprove.logic.theory import Claim


def needed(claim: Claim, derivations: Sequence[Derivation]) -> list[Derivation]:
    """The proof of `claim`, and those of the lemmas that its leaves cite, at any depth."""
    wanted, found = {claim}, []
    for derivation in reversed(derivations):
        if not wanted.isdisjoint(map(Claim.closed, derivation.formulas)):
            found.append(derivation)
            wanted.update(cited_claims(derivation.proof))
    return found[::-1]
