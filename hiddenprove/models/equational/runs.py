"""The reachable states of a machine in one instance."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from math import prod
from random import Random

from hiddenprove.engines.exploration import Checks, Exploration, StateMeter, explore
from hiddenprove.kernel.behaviour import Observer
from hiddenprove.logic.budget import Reason, Stopped
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, subterms

from .carriers import combinations
from .evaluation import Undetermined
from .instance import FiniteInstance
from .machines import Machine

Call = tuple[Observer, tuple[Term, ...]]  # an action or observer, and its parameters
Snapshot = tuple[Term | None, ...]

_CALLS_PER_OBSERVER = 27
_CALLS_PER_ACTION = 300
_TRIES_PER_STEP = 12
_SMALLEST = 3  # numbers or other values that are tried though the state does not hold them
_CROWDED = 56  # values in a state; larger ones cost more and show nothing new
_FOCUS = 0.8  # how often parameters are drawn from one value in the state
_RECENT = 0.6  # how often that is a new value, and its fields are taken in their order


class Runs:
    """A state is the term that a run builds. Those with equal snapshots count as one."""

    def __init__(self, instance: FiniteInstance, machine: Machine) -> None:
        self.instance, self.machine = instance, machine
        self._carriers = carriers = instance.carriers
        self.observations: list[Call] = [
            (observer, values)
            for observer in machine.observers
            for values in combinations(
                [carriers.pool(sort) for sort in observer.parameters],
                _CALLS_PER_OBSERVER,
                Random(0),
            )
        ]
        self._snapshots: dict[Term, Snapshot] = {}
        self._parts: dict[Snapshot, list[Term]] = {}
        self._pools: dict[tuple[Sort, Snapshot], list[Term]] = {}
        self._chained = False
        self._successors: dict[Term, list[tuple[Call, Term]]] = {}
        self._may_expand: Callable[[Term], bool] = lambda _: True

    @property
    def tries_all(self) -> bool:
        """Whether actions, observers and initial states get every value of their parameters."""

        def fit(sorts: Sequence[Sort], most: int) -> bool:
            sizes = (len(self._carriers.pool(sort)) for sort in sorts)
            return all(map(self._carriers.is_atomic, sorts)) and prod(sizes) <= most

        machine = self.machine
        return (
            all(fit(action.parameters, _CALLS_PER_ACTION) for action in machine.actions)
            and all(fit(each.parameters, _CALLS_PER_OBSERVER) for each in machine.observers)
            and all(fit(rank.arguments, _CALLS_PER_OBSERVER) for _, rank in machine.initial)
        )

    def call(self, call: Call, state: Term) -> Term | None:
        observer, values = call
        place = observer.place
        try:
            return self.instance.apply(observer.op, (*values[:place], state, *values[place:]))
        except Undetermined:
            return None

    def snapshot(self, state: Term) -> Snapshot:
        found = self._snapshots.get(state)
        if found is None:
            found = self._snapshots[state] = tuple([self.call(c, state) for c in self.observations])
        return found

    def parts(self, state: Term) -> list[Term]:
        """The values that occur in the state."""
        snapshot = self.snapshot(state)
        if snapshot not in self._parts:
            self._parts[snapshot] = list(subterms(*filter(None, snapshot)))
        return self._parts[snapshot]

    def pool(self, sort: Sort, state: Term) -> list[Term]:
        """The values of a sort that are worth trying in this state."""
        pool = self._carriers.pool(sort)
        if self._carriers.is_atomic(sort):
            return pool
        key = sort, self.snapshot(state)
        if key not in self._pools:
            present = [part for part in self.parts(state) if part.sort <= sort]
            constants = [value for value in pool if not value.args and value.op.value is None]
            smallest = pool[: 1 if pool[0].args else _SMALLEST]
            self._pools[key] = list(dict.fromkeys([*present, *constants, *smallest]))
        return self._pools[key]

    def draw(self, sorts: Sequence[Sort], state: Term, random: Random) -> tuple[Term, ...]:
        """Values that tend to occur together, as the fields of one message do."""
        near: list[Term] = []
        if sorts and random.random() < _FOCUS:
            compounds = self._news(state) if random.random() < _RECENT else []
            compounds = compounds or [part for part in self.parts(state) if part.args]
            if compounds:
                focus = random.choice(compounds)
                near = list(focus.args if focus.op.assoc else (*focus.args, focus))
        values = []
        for sort in sorts:
            fitting = [value for value in near if value.sort <= sort]
            if fitting and random.random() < _FOCUS:
                values.append(fitting[0] if random.random() < _RECENT else random.choice(fitting))
                near.remove(values[-1])
            elif pool := self.pool(sort, state):
                values.append(random.choice(pool))
            else:
                raise Undetermined
        return tuple(values)

    def _news(self, state: Term) -> list[Term]:
        """The records that the last action added to the state."""
        previous = self._previous(state)
        old = set(self.parts(previous)) if previous else set()
        return [p for p in self.parts(state) if p.args and not p.op.assoc and p not in old]

    def _previous(self, state: Term) -> Term | None:
        return next((a for a in state.args if a.sort.kind is state.sort.kind), None)

    def calls(self, action: Observer, state: Term, most: int = _CALLS_PER_ACTION) -> list[Call]:
        pools = [self.pool(sort, state) for sort in action.parameters]
        return [(action, values) for values in combinations(pools, most, Random(state.key))]

    def initial_states(self) -> list[Term]:
        states = []
        for op, rank in self.machine.initial:
            pools = [self._carriers.pool(sort) for sort in rank.arguments]
            for values in combinations(pools, _CALLS_PER_OBSERVER, Random(0)):
                with suppress(Undetermined):
                    states.append(self.instance.apply(op, values))
        return states

    def successors(self, state: Term) -> list[tuple[Call, Term]]:
        if not self._may_expand(state):
            return []
        steps = self._steps(state)
        if self._chained and (previous := self._previous(state)):
            old = {call for call, _ in self._steps(previous)}
            return [step for step in steps if step[0] not in old]
        return steps

    def _steps(self, state: Term) -> list[tuple[Call, Term]]:
        if state not in self._successors:
            self._successors[state] = [
                (call, target)
                for action in self.machine.actions
                for call in self.calls(action, state)
                if (target := self.call(call, state)) is not None and target is not state
            ]
        return self._successors[state]

    def describe(self, state: Term) -> Mapping[str, str]:
        values = zip(self.observations, self.snapshot(state), strict=True)
        return {repr(observer(state, given)): repr(value) for (observer, given), value in values}

    def search(
        self,
        spent: Callable[[], bool],
        holds: Callable[[Term], bool] | None = None,
        depth: int | None = None,
        chained: bool = False,
    ) -> Exploration[Term]:
        """Breadth first, through runs of at most `depth` actions, until the budget is `spent`.

        In a `chained` run each action is made possible by the one before, as in most attacks.
        """
        failed, meter = False, StateMeter()

        def check(state: Term) -> bool:
            nonlocal failed
            failed = holds is not None and not holds(state)
            return not failed

        def may_expand(state: Term) -> bool:
            if failed or spent():
                raise Stopped(meter, Reason.STEPS)
            return depth is None or len(self.history(state)) <= depth

        self._may_expand, self._chained = may_expand, chained
        try:
            return explore(self, Checks({"formula": check}, identity=self.snapshot), meter)
        finally:
            self._may_expand, self._chained = lambda _: True, False

    def history(self, state: Term) -> list[Term]:
        """The states of the run that the term stands for, the initial one first."""
        states = [state]
        while earlier := self._previous(states[-1]):
            states.append(earlier)
        return states[::-1]

    def walk(self, random: Random, length: int) -> Iterator[Term]:
        """A random run. Each has its own taste in actions, so that queues both fill and drain."""
        starts = self.initial_states()
        if not starts:
            return
        state = random.choice(starts)
        actions = self.machine.actions
        weights = [random.choice((1, 4, 12)) for _ in actions]
        seen = {self.snapshot(state)}
        for _ in range(length):
            following = None
            for action in random.choices(actions, weights, k=_TRIES_PER_STEP * len(actions)):
                with suppress(Undetermined):
                    target = self.call((action, self.draw(action.parameters, state, random)), state)
                    if target is not None and self.snapshot(target) != self.snapshot(state):
                        again = following is not None
                        following = target
                        if again or self.snapshot(target) not in seen:
                            break
            if following is None:
                return
            state = following
            seen.add(self.snapshot(state))
            yield state
            parts = self.parts(state)
            if len(parts) + sum(len(part.args) for part in parts if part.op.assoc) > _CROWDED:
                return
