"""The order in which one theorem is attacked: cheap proofs, a counterexample, longer searches."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.logic.budget import Budget, seconds_left
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.terms import Term, subterms
from hiddenprove.logic.theory import implication_parts
from hiddenprove.models.equational import Counterexample, refute
from hiddenprove.models.equational.bounded_runs import bounded_run
from hiddenprove.scripts.workspace import Workspace

from .arguments import Argument, in_order
from .attempts import Attempts
from .equations import DEPTH, EquationSearch
from .evidence import Evidence
from .invariants import InvariantSearch
from .lexicon import Lexicon

_INVARIANT_STEPS = 20_000_000
_EQUATION_STEPS = 9_000_000
_STEPS_WITHOUT_CLOSING = 1_000_000
_LEMMA_STEPS, _DATA_INDUCTION_STEPS = 500_000, 60_000
_STEPS_BEFORE_EXPLORING = 350_000
_STEPS_BEFORE_REFUTING = 3_000_000
_SHARE_OF_TIME = 0.2
_MOST_CPU_SECONDS = 90  # for theories in which a step costs far more than usual


class _RefutedError(Exception):
    """Ends the search for a proof."""


def _is_computed(state: Term, formula: Term) -> bool:
    """Binary numerals are built like states, but the formula computes with them."""
    sort = state.sort
    return (sort.declaration.tight and not sort.hidden) and any(
        part.op.role is Role.FREE
        and part.op.kind is sort.kind
        and not (is_constructor(part.op) or part.op.declaration.dimensions or part.ground)
        for part in subterms(formula)
    )


class Strategy:
    """`lemmas` are proved. `hints` are stated, and may be proved together with the formula.

    Without `closing` no named agents are split, and the search is a short one.
    """

    def __init__(
        self,
        space: Workspace,
        formula: Term,
        lemmas: Sequence[Term],
        hints: Sequence[Term],
        progress: Callable[[str], None],
        closing: bool = True,
    ) -> None:
        self.doubts: dict[Term, str] = {}  # why a hint was of no use
        self._space, self._formula, self._hints, self._progress = space, formula, hints, progress
        self._lexicon = Lexicon(space)
        self._behavioural = agreement(implication_parts(formula)[1]) is not None
        state = None if self._behavioural else self._lexicon.state_of(formula)
        self._state = None if state is None or _is_computed(state, formula) else state
        steps = _INVARIANT_STEPS if self._state else _EQUATION_STEPS
        self.budget = Budget(
            steps if closing else _STEPS_WITHOUT_CLOSING,
            _MOST_CPU_SECONDS if seconds_left() is None else None,
            clock=time.process_time,
        )
        self._refuting: tuple[float, float] = math.inf, math.inf  # at which step, or moment
        self._attempts = Attempts(space, self.budget, progress, closing, self._stop_if_false)
        self._evidence = Evidence(space)
        self._equations = EquationSearch(
            self._attempts, self._lexicon, self._evidence, lemmas, loose=self._state is None
        )
        self.counterexample = cache(self._refute)

    def proofs(self) -> Iterator[list[Argument]]:
        """Proofs that are worth replaying, each with the theorem's own argument last.

        The caller enters `budget`.
        """
        found = self._of_invariant(self._state) if self._state else self._of_equation()
        self._refute_after(_STEPS_BEFORE_REFUTING)
        with suppress(_RefutedError):
            for argument in found:
                yield in_order(argument, self._equations.found)

    def _refute_after(self, steps: int) -> None:
        """Or sooner, if the time limit is near."""
        left = seconds_left()
        moment = math.inf if left is None else time.monotonic() + left * _SHARE_OF_TIME
        self._refuting = self.budget.spent + steps, moment

    def _stop_if_false(self) -> None:
        """The samples miss a fault that only a long or rare run shows."""
        step, moment = self._refuting
        due = self.budget.spent >= step or time.monotonic() >= moment
        if due and self.counterexample() is not None:
            raise _RefutedError

    def supporting(self) -> list[Argument] | None:
        """Proofs of lemmas about the state, from which the formula follows by `auto`."""
        if self._state is None or not self._evidence.supports(self._formula):
            return None
        argument = self._invariants(self._state).implying(self._formula)
        return in_order(argument, self._equations.found) if argument else None

    def inductive(self) -> list[Argument] | None:
        """A proof of the formula as an invariant, all of whose cases were closed."""
        found = self._invariants(self._state).arguments(self._formula, ()) if self._state else ()
        return next((in_order(argument, self._equations.found) for argument in found), None)

    def _invariants(self, state: Term) -> InvariantSearch:
        return InvariantSearch(
            self._attempts,
            self._lexicon,
            self._evidence,
            state,
            self._equations.lemmas,
            self._learn,
            self._learn_by_data,
        )

    def at_once(self) -> Argument | None:
        """An attempt with no lemma."""
        if self._state:
            return self._together(self._state, ())
        return self._equations.argument(self._formula, 0)

    def side_results(self) -> Iterator[list[Argument]]:
        """Proofs of the lemmas that the search has proved so far."""
        found = self._equations.found
        return (in_order(found[lemma], found) for lemma in found if lemma is not self._formula)

    def plainest(self) -> Argument:
        """The attempt whose open cases tell a user most."""
        if self._state:
            return self._together(self._state, [h for h in self._hints if h not in self.doubts])
        steps = (step for step, _ in self._equations.methods(self._formula))
        return Argument(self._formula, "coinduction" if self._behavioural else next(steps, ""))

    def _refute(self) -> Counterexample | None:
        self._progress("looking for a counterexample")
        return refute(self._space.notation, self._formula, samples=self._evidence.samples)

    def any_counterexample(self) -> Counterexample | None:
        """For when the search has failed: also one that only a solver finds."""
        found = self._state and self._evidence.samples.machine([self._state])
        if self.counterexample() is None and found:
            return bounded_run(self._space.notation, *found, self._formula)
        return self.counterexample()

    def _is_refuted(self) -> bool:
        self._progress("sampling")
        return not self._evidence.supports(self._formula) and self.counterexample() is not None

    def _of_equation(self) -> Iterator[Argument]:
        search, formula = self._equations, self._formula
        if (argument := search.argument(formula, 0)) is not None:
            yield argument
        if self._is_refuted():
            return
        for depth in (1, DEPTH):
            argument = None
            with Budget(_STEPS_BEFORE_EXPLORING):
                argument = search.argument(formula, depth)
            if argument is not None:
                yield argument
        inductive = self._behavioural or any(search.methods(formula))
        if inductive and (argument := search.by_exploring(formula)) is not None:
            yield argument

    def _alike(self, state: Term, formulas: Sequence[Term]) -> list[Term]:
        states = map(self._lexicon.state_of, formulas)
        return [
            f for f, own in zip(formulas, states, strict=True) if own and own.sort is state.sort
        ]

    def _together(self, state: Term, hints: Sequence[Term]) -> Argument:
        lemmas = [f for f in self._equations.lemmas if f not in self._equations.found]
        step = f"induction on {spoken(state)}"
        return Argument(self._formula, step, tuple(self._alike(state, hints)), tuple(lemmas))

    def _learn(self, lemma: Term) -> bool:
        with Budget(_LEMMA_STEPS):
            return self._equations.learn(lemma)
        return False

    def _by_data(self, formula: Term) -> Argument | None:
        with Budget(_DATA_INDUCTION_STEPS):
            return self._equations.by_data(formula)
        return None

    def _learn_by_data(self, lemma: Term) -> bool:
        return lemma is not self._formula and self._equations.adopt(self._by_data(lemma))

    def _of_invariant(self, state: Term) -> Iterator[Argument]:
        equations = self._equations
        if not equations.lemmas:
            yield self._together(state, self._hints)
        if self._is_refuted():
            return
        if (argument := self._by_data(self._formula)) is not None:
            yield argument
        for hint in self._hints:
            if not self._evidence.supports(hint):
                self.doubts[hint] = "it is false in a sampled state"
        search = self._invariants(state)
        hints = [hint for hint in self._alike(state, self._hints) if hint not in self.doubts]
        for argument in chain(search.arguments(self._formula, hints), [None]):
            rejected = (hint for hint in hints if hint in search.candidates.rejected)
            self.doubts.update(dict.fromkeys(rejected, "no proof of it was found"))
            if argument is not None:
                yield argument
        if (argument := equations.argument(self._formula, 1)) is not None:
            yield argument
