"""Tries single cases with `auto`, and charges them to the search's allowance."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hiddenprove.engines.tableau import Budget, Search, Stuck
from hiddenprove.kernel.certificate import Cases, Leaf, Split, Step
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.theory import Claim
from hiddenprove.prover.workspace import Workspace

from .limits import Allowance

_STEPS_PER_CASE = 150
_STEPS_PER_ATTEMPT = 500


@dataclass
class Attempts:
    space: Workspace
    allowance: Allowance
    progress: Callable[[str], None]

    def close(
        self, sequent: Sequent, lemmas: Sequence[Claim], budget: Budget, splitting: bool = True
    ) -> set[Claim] | Stuck:
        """The claims that a proof of the case cites, or where the search got stuck."""
        search = Search(self.space.tableau, sequent, lemmas, budget)
        outcome: set[Claim] | Stuck
        try:
            outcome = set(_cited(search.run(splitting)))
        except Stuck as stuck:
            outcome = stuck.with_traceback(None)
        matching = budget.steps - search.effort.steps
        self.allowance.spend(_STEPS_PER_ATTEMPT + matching + _STEPS_PER_CASE * search.cases)
        return outcome


def _cited(step: Step) -> Iterator[Claim]:
    if isinstance(step, Leaf):
        yield from (instance.claim for instance in step.instances)
    elif isinstance(step, Split):
        yield from _cited(step.if_true)
        yield from _cited(step.if_false)
    elif isinstance(step, Cases):
        for branch in step.branches:
            yield from _cited(branch.proof)
