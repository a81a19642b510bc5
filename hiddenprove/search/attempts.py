"""Tries single cases with `auto`, and charges them to the search's budget."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from hiddenprove.engines.egraph import CaseSearch, Extent, Stuck, Tableau
from hiddenprove.engines.egraph.choices import DataSorts
from hiddenprove.engines.egraph.triggers import LEMMA
from hiddenprove.engines.proof_trees import cited_claims
from hiddenprove.kernel.constructors import Shape
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.budget import Budget, spend
from hiddenprove.logic.declarations import CONNECTIVES
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import variables
from hiddenprove.logic.theory import Claim
from hiddenprove.scripts.workspace import Workspace

_VIEW = Extent(cases=100, steps=30_000, rounds=2)
_STEPS_PER_CASE, _STEPS_PER_QUESTION = 150, 2500
_STEPS_PER_ATTEMPT = 500


@dataclass
class Attempts:
    space: Workspace
    budget: Budget  # of the whole search
    progress: Callable[[str], None]
    closing: bool = True  # whether named agents may be taken to be all there are
    after_each: Callable[[], None] = lambda: None

    @property
    def _tableau(self) -> Tableau:
        return self.space.closing_tableau if self.closing else self.space.tableau

    def close(
        self, sequent: Sequent, lemmas: Sequence[Claim], extent: Extent
    ) -> set[Claim] | Stuck:
        """The claims that a proof of the case cites, or where the search got stuck."""
        return self._search(self._tableau, sequent, lemmas, extent)

    def _search(
        self, tableau: Tableau, sequent: Sequent, lemmas: Sequence[Claim], extent: Extent
    ) -> set[Claim] | Stuck:
        search = CaseSearch(tableau, sequent, lemmas, extent)
        outcome: set[Claim] | Stuck
        try:
            outcome = set(cited_claims(search.run()))
        except Stuck as stuck:
            outcome = stuck.with_traceback(None)
        work = _STEPS_PER_CASE * search.cases + _STEPS_PER_QUESTION * search.questions
        spend(_STEPS_PER_ATTEMPT + search.budget.spent + work)
        self.after_each()
        return outcome

    def views(self, stuck: Stuck, lemmas: Sequence[Claim]) -> Iterator[Stuck]:
        """A stuck case as it was before values were taken apart in vain, and as it is."""
        data = self._tableau.data
        opened = [t for t, _ in stuck.branch.constructed if _has_parts(data.shapes(t.sort))]
        if opened or stuck.exhausted:
            sequent = stuck.before_splitting(opened[0]) if opened else stuck.sequent
            outcome = self._search(self._unopened, sequent, lemmas, _VIEW)
            if isinstance(outcome, Stuck):
                yield outcome
        if not stuck.exhausted:
            yield stuck

    def cause(self, stuck: Stuck) -> Stuck | None:
        """The stuck case with only what makes its goal false, and nothing that hypotheses add."""
        graph, signature = stuck.branch.graph, self.space.signature
        constants = set(variables(stuck.sequent.goal))
        facts = [
            atom if truth else signature.negation(atom)
            for atom, age in graph.age.items()
            if age < LEMMA - 1 and (truth := graph.truth(atom)) is not None
            if atom.op.role not in CONNECTIVES and constants.issuperset(variables(atom))
            if not atom.ground and signature.is_formula(atom)
        ]
        sequent = replace(stuck.sequent, claims=(), facts=tuple(facts))
        outcome = self._search(self._unopened, sequent, (), _VIEW)
        return outcome if isinstance(outcome, Stuck) and not outcome.exhausted else None

    @cached_property
    def _unopened(self) -> Tableau:
        tableau = copy.copy(self.space.tableau)
        tableau.data = _FiniteSorts(self.space.signature, self.closing)
        return tableau


class _FiniteSorts(DataSorts):
    def shapes(self, sort: Sort, from_right: bool = False) -> list[Shape]:
        found = super().shapes(sort, from_right)
        return [] if _has_parts(found) else found


def _has_parts(shapes: Sequence[Shape]) -> bool:
    return any(shape.holes for shape in shapes)
