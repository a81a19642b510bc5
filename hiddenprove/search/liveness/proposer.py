"""Proposes a ranking for `P ~> Q`, with the invariants that its cases need."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice, product

from hiddenprove.engines.egraph.search import CaseSearch, Extent, Stuck
from hiddenprove.kernel import liveness
from hiddenprove.kernel.certificate import Chain, Stage
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.quantifiers import exists, opposite
from hiddenprove.logic.temporal import LeadsTo, any_of, is_temporal
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Claim
from hiddenprove.models.equational.confirmation import Counterexample
from hiddenprove.models.equational.evaluation import Undetermined
from hiddenprove.models.equational.graphs import StateGraph
from hiddenprove.scripts.liveness import ranking
from hiddenprove.scripts.statements import Statement
from hiddenprove.scripts.workspace import Workspace
from hiddenprove.search.arguments import Argument, proof_text
from hiddenprove.search.document import Section
from hiddenprove.search.lexicon import Lexicon
from hiddenprove.search.proposals import Proposal, lemma_passages
from hiddenprove.search.strategy import Strategy

from .instances import fair_counterexample, nearest_states
from .rankings import Guess, RankingGuesses

_GUESSES = 3
_STEPS, _GUESSING_STEPS = 40_000_000, 6_000_000
_CASE = Extent(cases=300, steps=100_000, rounds=2)


class LivenessProposer:
    def __init__(
        self,
        space: Workspace,
        statement: Statement,
        passage: Section,
        known: Mapping[Term, str],
        fresh: Callable[[], Iterator[str]],
        progress: Callable[[str], None],
    ) -> None:
        self.budget, self.doubts = Budget(_STEPS), dict[str, str]()
        self._space, self._statement, self._passage = space, statement, passage
        self._known, self._fresh, self._progress = known, fresh, progress
        self._claim = liveness.stated(statement.formula)
        self._lemmas = [formula for formula in known if not is_temporal(formula)]
        self._arguments: list[Argument] = []
        self._holders: list[Term] = []
        self._step = ""  # the first that is guessed, until one is found to work

    def at_once(self) -> Proposal:
        return ()

    def proposals(self) -> Iterator[Proposal]:
        if self.counterexample() is not None:
            return
        yield self.plainest()
        self._progress("looking for a ranking")
        for step in self._steps(Sequent(self._space.signature, self._statement.formula), True):
            self._step = step
            yield self.plainest()

    def counterexample(self) -> Counterexample | None:
        return self._refutation

    def plainest(self) -> Proposal:
        names = dict(self._known)
        passages = lemma_passages(
            self._arguments, names, self._fresh(), self._passage, self._statement
        )
        uses = [
            name for formula, name in names.items() if not (self._step and is_temporal(formula))
        ]
        return [*passages, replace(self._passage, proof=proof_text(self._step, (), uses))]

    def side_results(self) -> Iterable[Proposal]:
        return ()

    @cached_property
    def _graphs(self) -> list[StateGraph]:
        return [] if self._space.quantified else nearest_states(self._space.notation, self._claim)

    @cached_property
    def _refutation(self) -> Counterexample | None:
        self._progress("looking for a fair run that fails")
        return fair_counterexample(self._space.notation, self._graphs, self._claim)

    def _steps(self, goal: Sequent, may_nest: bool) -> Iterator[str]:
        """Rankings all of whose cases close, with the lemmas that are found on the way."""
        claim = liveness.stated(goal.goal)
        for guess in self._guesses(claim, may_nest):
            text, (now, again) = self._text(claim, guess), self._cases(goal, guess)
            self._step = self._step or text
            if not all(map(self._is_supported, now)):
                continue
            for label, case in again:
                if (inner := next(self._steps(case, may_nest=False), None)) is None:
                    break
                text += f"\ncase {label}\n  {inner}\n  auto"
            else:
                yield text

    def _guesses(self, claim: LeadsTo, may_nest: bool) -> list[Guess]:
        guesses: list[Guess] = []
        manners = (False, True) if may_nest and any(s.strong for s in claim.fairness) else (False,)
        for graph, patient in product(self._graphs[-1:], manners):
            with suppress(Undetermined), Budget(_GUESSING_STEPS):
                found = RankingGuesses(Lexicon(self._space), graph, claim)
                self._holders = [each for each in found.holders() if each not in self._lemmas]
                guesses.extend(islice(found.guesses(patient), _GUESSES))
        return guesses

    def _cases(
        self, goal: Sequent, guess: Guess
    ) -> tuple[list[Sequent], list[tuple[str, Sequent]]]:
        """Those about one step; and those which say that a helper comes to be enabled."""
        theory, claim = self._space.theory, liveness.stated(goal.goal)
        stages = [
            Stage(own.step.term(theory.signature), own.arguments, own.condition, claim.state)
            for own in guess.helpers
        ]
        step = ranking(theory, claim, guess.rank, guess.pending, stages)
        now, again = [], []
        for case in liveness.ranking_cases(goal, step):
            helper = guess.helpers[case.stage or 0]
            if not is_temporal(case.sequent.goal):
                now.append(case.sequent)
            elif helper.waits:
                again.append((f"enabled({helper.step.name})", case.sequent))
            else:
                now += (each.sequent for each in liveness.chain_cases(case.sequent, Chain(())))
        # Lemmas are harder to find for a case that seeks an agent, and may be found by then.
        return sorted(now, key=lambda case: bool(case.claims)), again

    def _is_supported(self, case: Sequent) -> bool:
        """Whether it closes with the lemmas so far, or with further ones that are found."""
        while not self._closes(case):
            if not (case.claims and self._holders):
                return self._adopt(_as_formula(case), Strategy.supporting)
            self._adopt(self._holders.pop(0), Strategy.inductive)
        return True

    def _closes(self, case: Sequent) -> bool:
        lemmas = list(map(Claim.closed, self._lemmas))
        with suppress(Stuck):
            CaseSearch(self._space.tableau, case, lemmas, _CASE).run()
            return True
        return False

    def _adopt(self, formula: Term, search: Callable[[Strategy], list[Argument] | None]) -> bool:
        strategy, found = Strategy(self._space, formula, self._lemmas, (), self._progress), None
        with strategy.budget:
            found = search(strategy)
        for argument in found or ():
            if argument.formula is not self._space.signature.true:
                self._arguments.append(argument)
                self._lemmas += [*argument.companions, argument.formula]
        return found is not None

    def _text(self, claim: LeadsTo, guess: Guess) -> str:
        show, true = self._space.show, self._space.signature.true
        helpers = [
            step.name
            + (f"({', '.join(map(show, arguments))})" if arguments else "")
            + ("" if condition is true else f" when {show(condition)}")
            for step, arguments, condition, _ in guess.helpers
        ]
        pending = [] if guess.pending is claim.premise else ["while", show(guess.pending)]
        return " ".join(["rank", *map(show, guess.rank), *pending, "by", ", ".join(helpers)])


def _as_formula(case: Sequent) -> Term:
    """A case that seeks values for some variables supposes that there are none."""
    signature, options = case.signature, [case.goal]
    for denial in case.claims:
        option = opposite(signature, denial.formula)
        for unknown in (each for each in variables(denial.formula) if each in denial.bound):
            option = exists(signature, unknown, option)
        options.append(option)
    return signature.implication(case.facts, any_of(signature, options))
