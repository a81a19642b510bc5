"""The actions of a machine on states that are given by their observations alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from hiddenprove.logic.terms import Op, Term, variable

from .definitions import Definitions
from .evaluation import Undetermined
from .instance import FiniteInstance
from .machines import Machine
from .runs import Call

Values = tuple[Term, ...]  # a state, as the value of each observation


@dataclass(slots=True)
class _Decision:
    """What an evaluation did next for each value that it read at `place`, or else its result."""

    place: int | None = None
    result: Term | None = None
    then: dict[Term, _Decision] = field(default_factory=dict)


class MadeUpSteps(FiniteInstance):
    """A made-up state has the `observations` and no others.

    An effect reads few of them, so it is evaluated once for all states that agree on those.
    """

    def __init__(self, definitions: Definitions, size: int, machine: Machine) -> None:
        super().__init__(definitions, size)
        self.observations: list[Call] = []
        self._sort, self._by_op = machine.sort, {o.op: o for o in machine.observers}
        self._states: dict[Values, Term] = {}
        self._values: dict[Term, Values] = {}
        self._probe = variable("#probe", machine.sort)
        self._reads: list[int] = []
        self._places: dict[tuple[Op, tuple[Term, ...]], int] = {}
        self._effects: dict[Call, list[_Decision]] = {}

    def observe(self, observations: Sequence[Call]) -> None:
        self.observations = list(observations)
        self._places = {(o.op, given): n for n, (o, given) in enumerate(observations)}

    def state(self, values: Values) -> Term:
        if values not in self._states:
            self._states[values] = variable(f"#{len(self._states)}", self._sort)
            self._values[self._states[values]] = values
        return self._states[values]

    def successors(self, values: Values, actions: Sequence[Call]) -> list[Values]:
        """Without those that depend on an observation which the state lacks."""
        found = []
        for action in actions:
            if (effects := self._effects.get(action)) is None:
                effects = self._effects[action] = [_Decision() for _ in range(len(values) + 1)]
            if self._decide(effects[-1], values, action, None) is not self._probe:
                pairs = zip(effects, self.observations, strict=False)
                after = [self._decide(effect, values, action, seen) for effect, seen in pairs]
                following = tuple(filter(None, after))
                if len(following) == len(values) and following != values:
                    found.append(following)
        return found

    def _decide(
        self, root: _Decision, values: Values, action: Call, seen: Call | None
    ) -> Term | None:
        node: _Decision | None = root
        while node is not None and node.place is not None:
            node = node.then.get(values[node.place])
        if node is not None and (node is not root or root.result is not None):
            return node.result
        known, self._values[self._probe], self._reads = len(self.cells), values, []
        result: Term | None
        try:
            result = self._call(action, self._probe)
            result = result if seen is None else self._call(seen, result)
        except Undetermined:
            result = None
        while len(self.cells) > known:
            self.cells.popitem()
        for place in self._reads:
            root.place = place
            root = root.then.setdefault(values[place], _Decision())
        root.result = result
        return result

    def _call(self, call: Call, state: Term) -> Term:
        observer, given = call
        return self.apply(observer.op, (*given[: observer.place], state, *given[observer.place :]))

    def _compute(self, op: Op, arguments: tuple[Term, ...]) -> Term:
        observer = self._by_op.get(op)
        if observer is None or (values := self._values.get(arguments[observer.place])) is None:
            return super()._compute(op, arguments)
        given = arguments[: observer.place] + arguments[observer.place + 1 :]
        if (place := self._places.get((op, given))) is None:
            raise Undetermined
        if arguments[observer.place] is self._probe:
            self._reads.append(place)
        return values[place]
