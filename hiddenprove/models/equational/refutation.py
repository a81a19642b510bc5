"""The search for a counterexample, and its confirmation."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, count, islice
from random import Random

from hiddenprove.languages.notation import Notation
from hiddenprove.logic.terms import Term, subterms

from .assignments import Target
from .confirmation import Counterexample, confirmed
from .definitions import Definitions
from .evaluation import Assignment, Undetermined
from .instance import FiniteInstance
from .machines import Machine
from .narrowing import Narrowing
from .runs import Runs
from .samples import Samples
from .validation import respects_constraints

_SIZES, _LARGEST = (1, 2, 3), 4
_TELLING = (2, 3, 1, 4)  # the sizes, by how much of the budget they deserve
_SEEDS = 8
_DATA_ASSIGNMENTS = 900
_PER_STATE = 64
_ATTEMPTS = 3  # counterexamples that one instance may offer in vain
# Budgets, in cells evaluated. Each is shared among the instances.
_DATA_WORK = 50_000
_FIRST_SEARCH_WORK, _WALK_WORK, _SECOND_SEARCH_WORK = 20_000, 50_000, 60_000
_CHAINED_WORK, _SHORTENING_WORK = 60_000, 300_000
_NARROWING_CALLS = 250_000
_WALK_LENGTHS = (6, 6, 12, 6, 30, 6, 12, 60)


def refute(
    notation: Notation,
    formula: Term,
    deadline: float | None = None,
    samples: Samples | None = None,
    effort: int = 1,
) -> Counterexample | None:
    """None says nothing about the formula.

    The budget counts steps, and `effort` multiplies it. `deadline`, a `time.monotonic` value,
    only cuts the search short. `samples` saves making them again.
    """
    search = _Refutation(notation, samples or Samples(notation), formula, deadline, effort)
    found = search.samples.machine(search.target.variables)
    if found is None:
        return search.by_data(briefly=False) or search.by_narrowing()
    return search.by_runs(*found) or search.by_data(briefly=True)


class _Refutation:
    def __init__(
        self,
        notation: Notation,
        samples: Samples,
        formula: Term,
        deadline: float | None,
        effort: int,
    ) -> None:
        self.samples, self.target = samples, Target(samples.definitions, formula)
        self._notation, self._deadline, self._effort = notation, deadline, effort
        self._failures: dict[FiniteInstance, int] = {}

    def by_data(self, briefly: bool) -> Counterexample | None:
        """`briefly` if runs were searched, which only pass over states that look alike."""
        if briefly and not all(
            self.samples.definitions.vocabulary.is_generated(machine.sort)
            for machine in self.samples.machines
        ):
            return None
        left = _DATA_WORK * self._effort // (10 if briefly else 1)
        most = _DATA_ASSIGNMENTS * self._effort
        for instance in self._instances():
            start = instance.work
            spent = self._budget(instance, left // 6)
            for assignment in self.target.in_data(instance, most, spent):
                if found := self._confirmed(instance, self._smaller(instance, assignment)):
                    return found
            left -= min(instance.work - start, left // 6)
        return None

    def by_narrowing(self) -> Counterexample | None:
        """For values too large or too particular to be drawn."""
        formula, calls = self.target.formula, _NARROWING_CALLS * self._effort
        if any(part.sort.kind.hidden for part in subterms(formula)):
            return None
        for instance in self.samples.instances[:1]:
            for assignment in islice(
                Narrowing(instance, formula, calls).counterexamples(), _ATTEMPTS
            ):
                if found := self._confirmed(instance, assignment):
                    return found
        return None

    def by_runs(self, machine: Machine, unknown: Term) -> Counterexample | None:
        incomplete: list[Runs] = []
        best = None
        for instance in self._instances():
            runs = Runs(instance, machine)
            shorter, complete = self._search(runs, unknown, _FIRST_SEARCH_WORK // 6, best)
            best = shorter or best
            incomplete += [] if complete else [runs]
        incomplete.sort(key=lambda runs: (runs.instance.seed, _TELLING.index(runs.instance.size)))
        if best is None and incomplete:
            best = self._by_walks(machine, unknown, incomplete)
            best = best or self._search(incomplete[0], unknown, _CHAINED_WORK, None, True)[0]
        work = _SECOND_SEARCH_WORK if best is None else _SHORTENING_WORK
        shortest = True
        for index, runs in enumerate(incomplete):
            start = runs.instance.work
            share = work // min(2, len(incomplete) - index)
            shorter, complete = self._search(runs, unknown, share, best)
            best, shortest = shorter or best, shortest and complete
            work -= min(share, (runs.instance.work - start) // self._effort)
        if best is None or shortest:
            return best
        return replace(best, message=f"{best.message}; a shorter run may exist")

    def _instances(self) -> Iterator[FiniteInstance]:
        """Smallest first. Another size or seed is tried only if it can make a difference."""
        usual = self.samples.definitions
        finite = Definitions(usual.theory, finite=True)
        differs = finite.vocabulary.builders != usual.vocabulary.builders
        for definitions in (usual, finite) if differs else (usual,):
            for size in (*_SIZES, _LARGEST):
                for seed in range(_SEEDS if size in _SIZES else 1):
                    if self._late():
                        return
                    instance = FiniteInstance(definitions, size, seed)
                    if respects_constraints(instance):
                        yield instance
                    if not (instance.choices or instance.broken):
                        break
                if not instance.carriers.elements:
                    break

    def _search(
        self,
        runs: Runs,
        unknown: Term,
        work: int,
        best: Counterexample | None,
        chained: bool = False,
    ) -> tuple[Counterexample | None, bool]:
        """A counterexample shorter than `best`, and whether the instance has no shorter one."""
        depth = len(best.trace) - 2 if best and best.trace else None
        if depth is not None and depth < 0:
            return None, True
        found: list[Counterexample] = []

        def holds(state: Term) -> bool:
            found.extend(filter(None, [self._at(runs, unknown, state)]))
            return not found

        spent = self._budget(runs.instance, work * self._effort)
        search = runs.search(spent, holds, depth, chained)
        return next(iter(found), None), search.complete or bool(found) or self._unfit(runs.instance)

    def _by_walks(
        self, machine: Machine, unknown: Term, every: Sequence[Runs]
    ) -> Counterexample | None:
        def states() -> Iterator[tuple[Runs, Term]]:
            yield from self.samples.states(machine)
            for index, runs in enumerate(every):
                share = _WALK_WORK // min(2 << index, 2 * len(every))
                spent = self._budget(runs.instance, share * self._effort)
                for number in count():
                    runs.instance.work += 1
                    if spent():
                        break
                    length = _WALK_LENGTHS[number % len(_WALK_LENGTHS)]
                    yield from ((runs, state) for state in runs.walk(Random(number), length))

        for runs, state in states():
            if self._late():
                break
            if not self._unfit(runs.instance) and self._failing(runs, unknown, state) is not None:
                short = self._shortened(runs, unknown, state)
                if found := self._at(runs, unknown, short) or self._at(runs, unknown, state):
                    return found
        return None

    def _shortened(self, runs: Runs, unknown: Term, state: Term) -> Term:
        """Leave out one or two actions at a time, for as long as the run still fails."""
        while not self._late():
            start, *steps = runs.history(state)
            places = range(len(steps))
            gaps = [*combinations(places, 1), *islice(combinations(places, 2), 400)]
            shorter = (
                self._replayed(
                    runs, unknown, start, [s for n, s in enumerate(steps) if n not in gap]
                )
                for gap in gaps
            )
            found = next(filter(None, shorter), None)
            if found is None:
                break
            state = found
        return state

    def _replayed(
        self, runs: Runs, unknown: Term, state: Term, steps: Sequence[Term]
    ) -> Term | None:
        for step in steps:
            arguments = tuple(state if a.sort.kind is state.sort.kind else a for a in step.args)
            try:
                state = runs.instance.apply(step.op, arguments)
            except Undetermined:
                return None
            runs.snapshot(state)
        return state if self._failing(runs, unknown, state) is not None else None

    def _failing(self, runs: Runs, unknown: Term, state: Term) -> Assignment | None:
        return self.target.in_state(runs, {unknown: state}, state, _PER_STATE)

    def _at(self, runs: Runs, unknown: Term, state: Term) -> Counterexample | None:
        assignment = self._failing(runs, unknown, state)
        if assignment is None:
            return None
        return self._confirmed(runs.instance, assignment, (runs.machine, unknown))

    def _smaller(self, instance: FiniteInstance, assignment: Assignment) -> Assignment:
        for unknown in (*assignment, *assignment):
            value = assignment[unknown]
            pool = instance.carriers.pool(unknown.sort)
            smaller = pool[: pool.index(value)] if value in pool else [*pool, *subterms(value)]
            trials = (assignment | {unknown: v} for v in smaller if v.sort <= unknown.sort)
            assignment = next((t for t in trials if self.target.fails(instance, t)), assignment)
        return assignment

    def _confirmed(
        self, searched: FiniteInstance, found: Assignment, run: tuple[Machine, Term] | None = None
    ) -> Counterexample | None:
        if self._unfit(searched):
            return None
        self._failures[searched] = self._failures.get(searched, 0) + 1
        counterexample = confirmed(self._notation, self.target, searched, found, run)
        self._failures[searched] -= counterexample is not None
        return counterexample

    def _unfit(self, instance: FiniteInstance) -> bool:
        return instance.broken or self._failures.get(instance, 0) >= _ATTEMPTS

    def _budget(self, instance: FiniteInstance, work: int) -> Callable[[], bool]:
        limit = instance.work + work
        return lambda: instance.work > limit or self._unfit(instance) or self._late()

    def _late(self) -> bool:
        return self._deadline is not None and time.monotonic() > self._deadline
