"""Breadth-first search, so that every trace is a shortest one."""

from array import array
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Generic

from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.systems import State, TransitionSystem

from .limits import StateMeter


@dataclass(frozen=True)
class Step(Generic[State]):
    """A state and the label of the step that led to it: `None` for an initial state."""

    label: object
    state: State


Trace = tuple[Step[State], ...]


@dataclass(frozen=True)
class Checks(Generic[State]):
    """What must hold, by name, and which part of the system counts.

    A state or step that `within` or `step_within` rejects is checked, but not counted or followed.
    States with the same `identity` count as one, and the first found stands for them all.
    """

    invariants: Mapping[str, Callable[[State], bool]] = field(default_factory=dict)
    initially: Mapping[str, Callable[[State], bool]] = field(default_factory=dict)
    steps: Mapping[str, Callable[[State, State], bool]] = field(default_factory=dict)
    deadlock: str | None = None  # the name under which a state without successors is a violation
    within: Callable[[State], bool] | None = None
    step_within: Callable[[State, State], bool] | None = None
    identity: Callable[[State], Hashable] | None = None


@dataclass(frozen=True)
class UndefinedState(Generic[State]):
    """The model is undefined in the last state of `trace`, or in a step from it."""

    error: InputError
    trace: Trace[State]


@dataclass
class Exploration(Generic[State]):
    """States are numbered as found, the initial ones first. Only `complete` shows that a check
    without a violation holds."""

    states: list[State] = field(default_factory=list)
    initial: int = 0  # how many states are initial
    edges: list[list[int]] = field(default_factory=list)  # if kept: each state's distinct targets
    violations: dict[str, Trace[State]] = field(default_factory=dict)
    failure: UndefinedState[State] | None = None
    limit: str | None = None  # which limit stopped the search
    complete: bool = False
    depth: int = 0
    labels: list[object] = field(default_factory=list)  # of the step that found each state
    parents: "array[int]" = field(default_factory=lambda: array("q"))

    def trace(self, number: int) -> Trace[State]:
        """A shortest trace to a state; empty for a negative number."""
        steps = []
        while number >= 0:
            steps.append(Step(self.labels[number], self.states[number]))
            number = self.parents[number]
        return tuple(reversed(steps))


def explore(
    system: TransitionSystem[State],
    checks: Checks[State] | None = None,
    meter: StateMeter | None = None,
    *,
    keep_edges: bool = False,
    keep_going: bool = False,
    until: Collection[str] | None = None,
) -> Exploration[State]:
    """The search ends with the level that shows a violation, so that what it reports does not
    depend on the order of successors. With `keep_going` it ends when every check is violated,
    and with `until` when one of those checks is."""
    search = _Search(system, checks or Checks(), meter or StateMeter(), keep_edges)
    try:
        with search.meter:
            search.run(keep_going, until)
        if search.meter.stopped:
            search.found.limit = str(search.meter.stopped)
    except MemoryError:
        search.numbers.clear()
        search.found.limit = "memory ran out"
    except InputError as error:
        search.found.failure = UndefinedState(error, search.trace_here())
    return search.found


class _Search(Generic[State]):
    def __init__(
        self,
        system: TransitionSystem[State],
        checks: Checks[State],
        meter: StateMeter,
        keep_edges: bool,
    ) -> None:
        self.system = system
        self.checks = checks
        self.meter = meter
        self.keep_edges = keep_edges
        self.found: Exploration[State] = Exploration()
        self.numbers: dict[Hashable, int] = {}
        self.invariants = list(checks.invariants.items())
        self.steps = list(checks.steps.items())
        self.source = -1
        self.step: tuple[object, State] | None = None  # the step from `source` under examination

    def run(self, keep_going: bool, until: Collection[str] | None) -> None:
        found, checks = self.found, self.checks
        names = {*checks.invariants, *checks.initially, *checks.steps}
        names |= {checks.deadlock} if checks.deadlock else set()
        awaited = names if until is None else until
        self._start()
        level = range(found.initial)
        while level:
            seen = found.violations.keys()
            if not seen.isdisjoint(awaited) and (not keep_going or names <= seen):
                return
            found.depth += 1
            for self.source in level:
                self._expand(found.states[self.source])
            level = range(level.stop, len(found.states))
        found.complete = True

    def trace_here(self) -> Trace[State]:
        return self.found.trace(self.source) + ((Step(*self.step),) if self.step else ())

    def _start(self) -> None:
        checks = self.checks
        for state in self.system.initial_states():
            self.step = None, state
            if checks.within and not checks.within(state):
                self._check_state(state)
            elif (key := checks.identity(state) if checks.identity else state) not in self.numbers:
                self._add(key, None, state)
                self.found.initial += 1
            for name, holds in checks.initially.items():
                if name not in self.found.violations and not holds(state):
                    self._violate(name)
            self.step = None

    def _expand(self, state: State) -> None:
        checks, numbers = self.checks, self.numbers
        within, step_within, identity = checks.within, checks.step_within, checks.identity
        targets = []
        stuck = True
        for step in self.system.successors(state):
            stuck = False
            label, target = self.step = step
            if (within and not within(target)) or (step_within and not step_within(state, target)):
                self._check_state(target)
            else:
                key = identity(target) if identity else target
                number = numbers.get(key)
                targets.append(self._add(key, label, target) if number is None else number)
            for name, holds in self.steps:
                if not holds(state, target):
                    self._violate(name)
            self.step = None
        if stuck and checks.deadlock:
            self._violate(checks.deadlock)
        if self.keep_edges:
            self.found.edges.append(list(dict.fromkeys(targets)))
        self.meter.tick(len(numbers), len(numbers) - self.source - 1, self.found.depth)

    def _add(self, key: Hashable, label: object, state: State) -> int:
        found = self.found
        number = len(found.states)
        if number == self.meter.steps or not number & 1023:
            self.meter.tick(number + 1, number - self.source, found.depth)
        self.numbers[key] = number
        found.labels.append(label)
        found.parents.append(self.source)
        found.states.append(state)
        self._check_state(state)
        return number

    def _check_state(self, state: State) -> None:
        for name, holds in self.invariants:
            if not holds(state):
                self._violate(name)

    def _violate(self, name: str) -> None:
        if name not in self.found.violations:
            self.found.violations[name] = self.trace_here()
        self.invariants = [check for check in self.invariants if check[0] != name]
        self.steps = [check for check in self.steps if check[0] != name]
