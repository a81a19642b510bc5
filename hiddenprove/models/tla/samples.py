"""Reachable states of a small instance: the nearest ones, and then those of random runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from random import Random
from typing import NamedTuple

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour, is_fairness
from hiddenprove.logic.diagnostics import Diagnostic, InputError
from hiddenprove.logic.results import TraceState
from hiddenprove.models.tla.evaluation.values import Value

from .bounding import bounded
from .constants import Constants, instances
from .evaluation import BehaviourSystem, State

_INITIAL_STATES = 5_000
_SUCCESSORS = 500
_STEPS_CHECKED = 3_000  # from so many states
_LONGEST_RUN = 150
_SIZE = 3
_INSTANCES = 12
_LARGEST = 12  # of a constant, which often says how many processes there are
_MOST_STATES = 200_000


class _Way(NamedTuple):
    length: int
    action: str | None = None
    source: State | None = None


class Sample:
    """It is `complete` if it holds every reachable state of the instance."""

    def __init__(self, constants: Constants, behaviour: Behaviour) -> None:
        self.model, self.constants = constants.model, constants.values
        self.meanings, self._behaviour = constants, behaviour
        small = Behaviour(bounded(behaviour.init), bounded(behaviour.next))
        self.system = BehaviourSystem(self.model, small)
        self._random = Random(0)
        initial = list(islice(self.system.initial_states(), _INITIAL_STATES))
        self._initial = list(dict.fromkeys(initial))
        self.ways = dict.fromkeys(self._initial, _Way(0))
        self._exact = small.next is behaviour.next and small.init is behaviour.init
        self._exact &= len(initial) < _INITIAL_STATES
        self._queue, self._expanded = list(self._initial), 0

    @staticmethod
    def of(module: s.Module, behaviour: Behaviour, size: int = _SIZE) -> Sample | None:
        """None if no small instance can be evaluated."""
        return next(_samples(module, behaviour, size, lambda _: True), None)

    def with_other_numbers(self) -> list[Sample]:
        """For each constant that is a number, an instance in which that alone is larger."""
        found: list[Sample] = []
        for name, value in self.constants.items():
            if isinstance(value, int):
                wanted = {**self.constants, name: value + 1}.__eq__
                found += islice(_samples(self.model.module, self._behaviour, _SIZE, wanted), 1)
        return found

    @property
    def complete(self) -> bool:
        return self._exact and self._expanded == len(self._queue)

    @property
    def instance(self) -> str:
        """Words to follow a statement about it."""
        return self.meanings.condition

    def successors(self, state: State) -> list[tuple[str, State]]:
        """Those that come before anything undefined."""
        found: list[tuple[str, State]] = []
        try:
            found.extend(islice(self.system.successors(state), _SUCCESSORS))
        except InputError:
            self._exact &= state not in self.ways
        self._exact &= len(found) < _SUCCESSORS
        return found

    def _expand(self, state: State) -> list[State]:
        length, steps = self.ways[state].length + 1, self.successors(state)
        for action, target in steps:
            known = self.ways.get(target)
            if known is None:
                self._queue.append(target)
            if known is None or length < known.length:
                self.ways[target] = _Way(length, action, state)
        return [target for _, target in steps if target != state]

    def grow(self, steps: int) -> None:
        for _ in range(steps // 2):
            if self._expanded < len(self._queue) < _MOST_STATES:
                self._expand(self._queue[self._expanded])
                self._expanded += 1
        state, length = self._initial[0], _LONGEST_RUN
        for _ in range(steps // 2):
            if self._expanded == len(self._queue) or len(self._queue) > _MOST_STATES:
                return
            if length >= _LONGEST_RUN:
                state, length = self._random.choice(self._initial), 0
            targets = self._expand(state)
            state = self._random.choice(targets) if targets else state
            length += 1 if targets else _LONGEST_RUN

    def some(self, count: int) -> list[State]:
        """States from all depths, since shallow ones are the most numerous and say the least."""
        by_depth: dict[int, list[State]] = {}
        for state, way in self.ways.items():
            by_depth.setdefault(way.length, []).append(state)
        share, random = -(-count // len(by_depth)), Random(0)
        return [
            s for level in by_depth.values() for s in random.sample(level, min(share, len(level)))
        ]

    def violation(self, predicate: s.Expr) -> tuple[TraceState, ...] | None:
        """A run to a state where a predicate is false, and not merely undefined."""
        try:
            holds = self.model.predicate(predicate)
        except InputError:
            return None
        wrong = [state for state in self.ways if evaluated(holds, state) is False]
        return (
            self._run_to(min(wrong, key=lambda state: self.ways[state].length)) if wrong else None
        )

    def _run_to(self, last: State) -> tuple[TraceState, ...] | None:
        if any(not is_fairness(part) for part in self._behaviour.fairness):
            return None  # a further conjunct of the specification may rule the run out
        run = [last]
        while (source := self.ways[run[-1]].source) is not None:
            if (self.ways[run[-1]].action, run[-1]) not in self.successors(source):
                return None
            run.append(source)
        return tuple(TraceState(self.ways[s].action, self.model.describe(s)) for s in run[::-1])

    def step_violation(self, step: s.Expr) -> tuple[TraceState, ...] | None:
        """A run whose last step falsifies an action formula."""
        with suppress(InputError):
            allows = self.model.relation(step)
            for state in islice(self.ways, _STEPS_CHECKED):
                for action, target in self.successors(state):
                    if evaluated(allows, state, target) is False:
                        run = self._run_to(state)
                        return run and (*run, TraceState(action, self.model.describe(target)))
        return None

    def idle_parts(self) -> Iterator[Diagnostic]:
        """The actions and branches that took part in no step."""
        extent = "" if self.complete else f" in {len(self.ways):,} sampled states"
        for said in self.system.coverage.warnings():
            severity = said.severity if self.complete else "note"
            yield Diagnostic(severity, f"{said.message}{extent}{self.instance}", said.position)


def _samples(
    module: s.Module, behaviour: Behaviour, size: int, wanted: Callable[[dict[str, Value]], bool]
) -> Iterator[Sample]:
    for constants in islice(instances(module, size), _INSTANCES):
        numbers = (abs(value) for value in constants.values.values() if isinstance(value, int))
        if max(numbers, default=0) <= _LARGEST and wanted(constants.values):
            with suppress(InputError):
                sample = Sample(constants, behaviour)
                if sample.ways:
                    next(sample.system.successors(next(iter(sample.ways))), None)
                    yield sample


def evaluated(predicate: Callable[..., bool], *states: State) -> bool | None:
    try:
        return predicate(*states)
    except InputError:
        return None
