"""All the reachable states of a machine in a finite instance, and the steps between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

from hiddenprove.engines.exploration import Checks, Exploration, StateMeter, explore
from hiddenprove.logic.budget import Reason, Stopped
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, variables

from .evaluation import Assignment, Cell, Undetermined
from .transitions import Move, Transitions
from .valuations import Values

DEADLOCK = "deadlock"
_STATES_IN_VAIN = 5_000  # of a search that is known to be incomplete
_MOST_OBSERVATIONS = 2_000


class _OutdatedError(Exception):
    """The states lack an observation that something has asked for."""


@dataclass
class StateGraph:
    """States are numbered, the `found.initial` initial ones first."""

    system: Transitions
    found: Exploration[Values]

    @property
    def gap(self) -> str | None:
        """Why states or steps may be lacking; None if the graph is complete."""
        for sort in self.system.unbounded:
            return too_many(sort)
        if self.found.limit or self.system.gaps:
            return next(iter(self.system.gaps), self.found.limit)
        return None if self.found.complete else "the search ended at a violation"

    @cached_property
    def _numbers(self) -> dict[Values, int]:
        return {state: number for number, state in enumerate(self.found.states)}

    @cached_property
    def steps(self) -> dict[int, dict[Move, list[int]]]:
        """Where each move may lead, from the states all of whose successors were found."""
        system, numbers, found = self.system, self._numbers, {}
        for number, state in enumerate(self.found.states):
            moves = (m for action in system.machine.actions for m in system.moves(action, state))
            targets = {move: list(system.after(move, state)) for move in moves}
            if all(target in numbers for own in targets.values() for target in own):
                found[number] = {move: [numbers[t] for t in own] for move, own in targets.items()}
        return found

    def values(self, term: Term, assignment: Assignment) -> list[Term | None]:
        """In each state."""
        return [self.system.value(term, state, assignment) for state in self.found.states]

    def where(self, formula: Term, assignment: Assignment) -> set[int]:
        truths = self.values(formula, assignment)
        if None in truths:
            raise Undetermined
        return {n for n, truth in enumerate(truths) if truth is self.system.instance.signature.true}

    def namings(self, unknowns: Sequence[Term]) -> Iterator[Assignment]:
        pools = (self.system.values_of(unknown.sort) for unknown in unknowns)
        return (dict(zip(unknowns, values, strict=True)) for values in product(*pools))


def state_graph(
    system: Transitions,
    meter: StateMeter,
    watched: Sequence[Term] = (),
    invariants: Mapping[str, Callable[[Values], bool]] | None = None,
    deadlock: bool = False,
) -> StateGraph:
    """The states hold the observations that the actions, `watched` and `invariants` depend on.

    The search ends early only if each of the `invariants`, and `deadlock`, has been violated.
    """
    instance = system.instance
    seen = 0

    def keeps_up(state: Values) -> bool:
        nonlocal seen
        seen += 1
        for term in watched:
            for assignment in assignments(system, term, state):
                system.value(term, state, assignment)
        if instance.missing:
            raise _OutdatedError
        if seen > _STATES_IN_VAIN and (system.unbounded or system.gaps):
            raise Stopped(meter, Reason.STEPS)  # the gap says why
        if len(instance.observations) > _MOST_OBSERVATIONS:
            why = f"a state has more than {_MOST_OBSERVATIONS:,} observations"
            raise Stopped(meter, Reason.MEMORY, why)
        return True

    checks = Checks(invariants or {}, deadlock=DEADLOCK if deadlock else None, within=keeps_up)
    while True:
        try:
            found = explore(system, checks, meter, keep_going=True)
        except _OutdatedError:
            found = Exploration()
        if found.limit is not None or not system.widen():
            return StateGraph(system, found)


def too_many(sort: Sort) -> str:
    return f"{sort.name} has too many values: give --size {sort.name}=N to try its first N"


def assignments(system: Transitions, term: Term, state: Values) -> Iterator[Assignment]:
    """Values for the variables of the term, other than the state."""
    unknowns = [v for v in variables(term) if v.sort is not system.machine.sort]
    pools = map(partial(system.values_of, state=state), (unknown.sort for unknown in unknowns))
    return (dict(zip(unknowns, values, strict=True)) for values in product(*pools))


def as_run(
    system: Transitions, start: Values, steps: Sequence[tuple[Move, Values]]
) -> tuple[list[Term], dict[Cell, Term]]:
    """The term of each state on a path, and the choices under which they have its values."""
    terms = [system.origins[start]]
    choices = system.cells(terms[0], start)
    for move, state in steps:
        terms.append(move(terms[-1]))
        choices |= system.cells(terms[-1], state)
    return terms, choices
