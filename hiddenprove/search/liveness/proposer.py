"""Proposes a ranking for `P ~> Q`, with the invariants that its cases need."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from hiddenprove.engines.egraph.search import CaseSearch, Extent, Stuck
from hiddenprove.engines.exploration.limits import Limits, StateMeter
from hiddenprove.kernel import liveness
from hiddenprove.kernel.certificate import Chain, Stage
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.quantifiers import exists, opposite
from hiddenprove.logic.temporal import any_of, is_temporal
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Claim
from hiddenprove.models.equational.checking import transitions
from hiddenprove.models.equational.confirmation import Counterexample
from hiddenprove.models.equational.evaluation import Undetermined
from hiddenprove.models.equational.fair_runs import confirmed_run, failing_run, watched
from hiddenprove.models.equational.graphs import StateGraph, state_graph
from hiddenprove.models.equational.samples import Samples
from hiddenprove.scripts.liveness import ranking
from hiddenprove.scripts.statements import Statement
from hiddenprove.scripts.workspace import Workspace
from hiddenprove.search.arguments import Argument, proof_text
from hiddenprove.search.document import Section
from hiddenprove.search.lexicon import Lexicon
from hiddenprove.search.proposals import Proposal, lemma_passages
from hiddenprove.search.strategy import Strategy

from .rankings import Guess, RankingGuesses

_STATES = 400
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
        self._step = ""

    def at_once(self) -> Proposal:
        return ()

    def proposals(self) -> Iterator[Proposal]:
        if self.counterexample() is not None:
            return
        yield self.plainest()
        self._progress("looking for a ranking")
        guesses: list[Guess] = []
        for graph in self._graphs[-1:]:
            with suppress(Undetermined), Budget(_GUESSING_STEPS):
                found = RankingGuesses(Lexicon(self._space), graph, self._claim)
                self._holders = list(found.holders())
                guesses.extend(islice(found, _GUESSES))
        for guess in guesses:
            self._step = self._text(guess)
            # Lemmas are harder to find for a case that seeks an agent, and may be found by then.
            cases = sorted(self._cases(guess), key=lambda case: bool(case.claims))
            if all(map(self._is_supported, cases)):
                yield self.plainest()
        self._step = self._text(guesses[0]) if guesses else ""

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
        """The nearest states, of instances from small to large."""
        notation, found = self._space.notation, []
        samples = None if self._space.quantified else Samples(notation)
        if samples and (about := samples.machine([self._claim.state])):
            for instance in sorted(samples.instances, key=lambda each: each.size):
                system = transitions(notation, instance, about[0])
                meter = StateMeter(Limits(_STATES))
                found.append(state_graph(system, meter, watched(self._claim)))
        return found

    @cached_property
    def _refutation(self) -> Counterexample | None:
        self._progress("looking for a fair run that fails")
        for graph in self._graphs:
            with suppress(Undetermined):
                failure = failing_run(graph, self._claim, StateMeter())
                found = failure and confirmed_run(self._space.notation, graph, self._claim, failure)
                if found:
                    return found
        return None

    def _cases(self, guess: Guess) -> Iterator[Sequent]:
        theory, claim = self._space.theory, self._claim
        stages = [
            Stage(own.step.term(theory.signature), own.arguments, own.condition, claim.state)
            for own in guess.helpers
        ]
        step = ranking(theory, claim, guess.rank, guess.pending, stages)
        goal = Sequent(theory.signature, self._statement.formula)
        for case in liveness.ranking_cases(goal, step):
            # A strongly fair helper was found enabled wherever it helps.
            is_again = is_temporal(case.sequent.goal)
            inner = liveness.chain_cases(case.sequent, Chain(())) if is_again else [case]
            yield from (each.sequent for each in inner)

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

    def _text(self, guess: Guess) -> str:
        show, true = self._space.show, self._space.signature.true
        helpers = [
            step.name
            + (f"({', '.join(map(show, arguments))})" if arguments else "")
            + ("" if condition is true else f" when {show(condition)}")
            for step, arguments, condition in guess.helpers
        ]
        pending = [] if guess.pending is self._claim.premise else ["while", show(guess.pending)]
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
