"""One module's engines, and closing a goal with them."""

from __future__ import annotations

import copy
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from hiddenprove.engines.egraph import CaseSearch, Choice, Extent, Stuck, Tableau
from hiddenprove.engines.egraph.choices import DataSorts
from hiddenprove.engines.quantified import (
    Unproved,
    close_with_quantifiers,
    is_contradictory,
    names_triggers,
)
from hiddenprove.engines.rewriting import BudgetExceeded, Options, Rewriter
from hiddenprove.kernel.certificate import Cases, Rejected, Split, Step
from hiddenprove.kernel.constructors import shapes
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.results import OpenCase, ProofNode
from hiddenprove.logic.temporal import is_temporal, leads_to
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Claim, implication_parts
from hiddenprove.models.equational.broken_steps import broken_step
from hiddenprove.models.equational.definitions import Definitions
from hiddenprove.scripts.stuck_cases import before_unrolling, confused_constructors

from .goals import Goal
from .liveness import by_chain, citations

_DISPLAY_BUDGET = 20_000

_IMPLICIT = re.compile(r"@_#\S+ ")


class Workspace:
    def __init__(self, notation: Notation, extent: Extent | None = None) -> None:
        self.notation, self.theory, self.extent = notation, notation.theory, extent
        self.as_read = notation
        self.signature = self.theory.signature
        self.closing = True  # a case that stays open is tried again by splitting named agents
        self.quantified = names_triggers(self.theory)
        if self.quantified and not isinstance(notation, TranslationNotation):
            # A printed translation has no more small instances than the one that it came from.
            self.notation = TranslationNotation(lambda: notation)

    @cached_property
    def tableau(self) -> Tableau:
        return Tableau(self.theory)

    @cached_property
    def closing_tableau(self) -> Tableau:
        """It also takes the named agents of a tight sort to be all there are."""
        if not self.tableau.data.withheld:
            return self.tableau
        tableau = copy.copy(self.tableau)
        tableau.data = DataSorts(self.signature, closing=True)
        return tableau

    def show(self, term: Term) -> str:
        """A dimension that the user left implicit stays so."""
        if claim := leads_to(term):
            return f"{self.show(claim.premise)} ~> {self.show(claim.outcome)}"
        return _IMPLICIT.sub("", self.as_read.show(term))

    def search(
        self, sequent: Sequent, lemmas: Sequence[Claim], extent: Extent | None, splitting: bool
    ) -> Step:
        """A proof, or `Stuck`. Splitting named agents is the last resort."""
        try:
            return CaseSearch(self.tableau, sequent, lemmas, extent).run_with_saturation(splitting)
        except Stuck as stuck:
            withheld = self.tableau.data.withheld if self.closing else ()
            if not any(term.sort in withheld for term in stuck.branch.graph.root):
                raise
        return CaseSearch(self.closing_tableau, sequent, lemmas, extent).run(splitting)

    @cached_property
    def rewriter(self) -> Rewriter:
        options = Options(logical=True)
        return Rewriter(self.signature, self.theory.axioms.values(), _DISPLAY_BUDGET, options)

    def close(self, goal: Goal, line: int, splitting: bool = False) -> None:
        """The step `close`, or with `splitting` the step `auto`."""
        goal.step = "auto" if splitting else "close"
        if is_temporal(goal.sequent.goal):
            self._close_temporal(goal, line, splitting)
            return
        goal.lemmas = tuple(claim for claim in goal.lemmas if not is_temporal(claim.formula))
        if self.quantified:
            self._close_with_quantifiers(goal, line)
            return
        try:
            proof = self.search(goal.sequent, goal.lemmas, self.extent, splitting)
        except Stuck as stuck:
            goal.failure = self._open_case(goal, stuck, line)
            return
        goal.closed_by(proof)
        goal.found = self._cases_in(proof)

    def _close_temporal(self, goal: Goal, line: int, splitting: bool) -> None:
        """By a cited lemma, or because the premise gives the outcome at once."""
        if (leaf := next(citations(goal), None)) is not None:
            goal.closed_by(leaf)
            return
        for case in by_chain(goal, ()):
            self.close(case, line, splitting)
            if case.failure is not None:
                reason = "the outcome need not hold at once; `rank` or `chain` shows that it comes"
                case.failure = replace(case.failure, reason=reason)

    @cached_property
    def _contradictory(self) -> bool:
        return is_contradictory(self.theory)

    def _close_with_quantifiers(self, goal: Goal, line: int) -> None:
        try:
            if self._contradictory:
                raise Rejected("the assumptions about the constants contradict each other")
            found = close_with_quantifiers(self.theory, goal.sequent, goal.lemmas)
        except Rejected as refusal:
            shown = self.show(goal.sequent.goal)
            goal.failure = OpenCase(goal.path, (), shown, str(refusal), line=line)
            return
        if isinstance(found, Unproved):
            from .tla.failures import open_case

            goal.failure = replace(open_case(self.notation, goal, found), line=line)
        else:
            goal.closed_by(found)

    def describe(self, goal: Goal, stuck: Stuck | None = None) -> OpenCase:
        """The case as the user would write it, with the goal simplified."""
        sequent = stuck.sequent if stuck else goal.sequent
        formula = stuck.branch.rewritten(sequent.goal) if stuck else sequent.goal
        premises, conclusion = implication_parts(formula)
        hypotheses = [
            f"{name} : {self.show_claim(claim)}"
            for name, claims in goal.hypotheses.items()
            for claim in claims
        ]
        assumed = [*sequent.facts, *(self._simplified(p, sequent.facts) for p in premises)]
        facts = [self.show(fact) for fact in assumed if fact is not self.signature.true]
        remaining = self._simplified(conclusion, sequent.facts)
        return OpenCase(goal.path, (*hypotheses, *facts), self.show(remaining))

    def show_claim(self, claim: Claim) -> str:
        premises, conclusion = implication_parts(claim.formula)
        names = sorted(
            bound.op.name for bound in claim.bound if bound.sort is not self.signature.depth
        )
        binder = f"∀ {', '.join(names)} . " if names else ""
        condition = f" if {' ∧ '.join(map(self._conjunct, premises))}" if premises else ""
        return binder + self.show(conclusion) + condition

    def _conjunct(self, formula: Term) -> str:
        loose = formula.op.role in (Role.OR, Role.XOR, Role.IMPLIES, Role.IFF)
        return f"({self.show(formula)})" if loose else self.show(formula)

    def _simplified(self, formula: Term, facts: Sequence[Term]) -> Term:
        try:
            return self.rewriter.assuming(map(Claim.fact, facts)).simplify(formula)
        except BudgetExceeded:
            return formula

    def _open_case(self, goal: Goal, stuck: Stuck, line: int) -> OpenCase:
        if stuck.exhausted:
            reason = "the budget ran out"
        elif stuck.next_split:
            reason = "the case needs a further split"
        else:
            reason = "nothing is left to split on: the goal is false here, or needs a lemma"
        if pair := confused_constructors(stuck):
            names = " and ".join(f"`{op.name}`" for op in pair)
            reason += f"; constructors such as {names} differ only under `data` or an axiom"
        earlier = before_unrolling(stuck)
        if earlier is None and not stuck.exhausted:
            described = self.describe(goal, stuck)
        else:
            described = self.describe(replace(goal, sequent=earlier or goal.sequent))
        return replace(
            described,
            example=self._example(goal, stuck),
            reason=reason,
            suggestion=self._step_for(stuck.next_split) if stuck.next_split else None,
            busiest=tuple(map(self._cite, stuck.busiest)),
            line=line,
        )

    def _example(self, goal: Goal, stuck: Stuck) -> tuple[str, ...]:
        if stuck.next_split:
            return ()
        graph = stuck.branch.graph
        return broken_step(self._definitions, self.show, goal.sequent, goal.lemmas, graph)

    @cached_property
    def _definitions(self) -> Definitions:
        return Definitions(self.theory)

    def _cite(self, claim: Claim) -> str:
        sentence = self.theory.axioms.get(claim)
        text = self.show_claim(Claim.fact(claim.formula))
        return f"{sentence.name} {text}" if sentence else text

    def _step_for(self, choice: Choice) -> str:
        keyword = "cases" if choice.by_constructors else "split"
        return f"{keyword} {self.show(choice.term)}{' from the right' * choice.from_right}"

    def _cases_in(self, step: Step) -> tuple[ProofNode, ...]:
        signature = self.signature
        if isinstance(step, Split):
            facts = [step.condition, signature.negation(step.condition)]
            labels, proofs = ["true", "false"], [step.if_true, step.if_false]
        elif isinstance(step, Cases):
            found = zip(shapes(signature, step.sort, step.from_right), step.branches, strict=True)
            values = [shape.fill(branch.fresh) for shape, branch in found]
            facts = [signature.equal(step.term, value) for value in values]
            labels, proofs = list(map(self.show, values)), [b.proof for b in step.branches]
        else:
            return ()
        return tuple(
            ProofNode(label, (self.show(fact),), "auto", self._cases_in(proof))
            for label, fact, proof in zip(labels, facts, proofs, strict=True)
        )
