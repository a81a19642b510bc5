"""Unreachable states that no invariant about two processes can exclude.

A linked queue never has a stray cycle, so its reachable states satisfy many clauses that induction
cannot prove. Here states are altered in ways that no small clause notices, and run on. Whatever
clause fails in such a run is in no inductive set of small clauses: Houdini, without a prover.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations, product
from random import Random

from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term

from .definitions import Definitions
from .instance import FiniteInstance
from .machines import Machine
from .made_up import MadeUpSteps, Values
from .runs import Call, Runs
from .tables import Row

_ACTIVE, _OUTSIDE = 3, 2  # of an outside process nothing is known, but it may be pointed at
_MOST_WALKS, _QUIET_WALKS = 5_000, 100
_WALK = 4  # steps after the last one that showed something new
_ALTERATIONS = 5


def process_sort(instance: FiniteInstance, machine: Machine) -> Sort | None:
    """The sort of the processes, if their state is finite and they point at each other."""
    sorts = {action.parameters for action in machine.actions}
    if len(sorts) != 1 or len(parameters := sorts.pop()) != 1:
        return None
    sort, carriers = parameters[0], instance.carriers
    finite = all(
        [parameter.kind for parameter in observer.parameters] in ([], [sort.kind])
        and carriers.is_atomic(observer.op.ranks[0].result)
        for observer in machine.observers
    )
    linked = any(o.parameters and o.op.kind is sort.kind for o in machine.observers)
    return sort if finite and linked and carriers.elements.get(sort) else None


class UnreachableStates:
    """A small clause forbids two processes their labels together with two further literals.

    With `sharing`, a literal may say that two pointers are equal.
    """

    def __init__(
        self, definitions: Definitions, machine: Machine, sort: Sort, sharing: bool
    ) -> None:
        size = _ACTIVE + _OUTSIDE + definitions.vocabulary.is_generated(sort)
        self._instance = instance = MadeUpSteps(definitions, size, machine)
        self._machine, self._runs, self._random = machine, Runs(instance, machine), Random(0)
        processes = instance.carriers.elements[sort]
        self._processes, self._active = processes, processes[:_ACTIVE]
        self._calls: list[Call] = [
            (observer, values)
            for observer in machine.observers
            for values in product(*map(self._pool, observer.parameters))
        ]
        instance.observe(self._calls)
        self._own = {p: [n for n, c in enumerate(self._calls) if p in c[1]] for p in self._active}
        self._shared = [n for n, c in enumerate(self._calls) if not {*c[1]} & {*processes}]
        # The observer with the most values, other than pointers, is taken for the program counter.
        own = [self._calls[n][0].op for n in self._own[processes[0]]]
        widths = [len(self._pool(op.ranks[0].result)) * (op.kind is not sort.kind) for op in own]
        self._counter = widths.index(max(widths))
        sources = [*own, *own, *(self._calls[n][0].op for n in self._shared)]
        pointers = [n for n, op in enumerate(sources) if op.kind is sort.kind]
        self._compared = list(combinations(pointers, 2)) if sharing else []
        self._bits: dict[object, int] = {}
        self._views: dict[tuple[object, ...], tuple[object, list[int], int]] = {}
        self._together: dict[object, dict[int, int]] = {}  # by labels: the literals seen with each
        self._found: list[Values] = []

    def explore(self, spend: Callable[[], None]) -> None:
        """Until nothing new turns up. `spend` is called at each step."""
        for start in self._runs.initial_states():
            if (values := self._observed(start)) is not None and self._learn(values):
                self._found.append(values)
        actions = [(action, (p,)) for action in self._machine.actions for p in self._active]
        walks = last_news = 0
        while self._found and walks < min(_MOST_WALKS, 2 * last_news + _QUIET_WALKS):
            recent = self._found[-50:] if self._random.random() < 0.3 else self._found
            current, left, walks = self._random.choice(recent), _WALK, walks + 1
            while left:
                spend()
                following = self._instance.successors(self._altered(current), actions)
                news = list(filter(self._learn, following))
                self._found += news
                last_news, left = (walks, _WALK) if news else (last_news, left - 1)
                current = self._random.choice(news or following or [current])

    def rows(self, state: Term, others: Sequence[Term]) -> Iterator[Row]:
        choices = list(product(*(self._pool(unknown.sort) for unknown in others)))
        for values in self._found:
            for chosen in choices:
                given = dict(zip(others, chosen, strict=True))
                yield self._instance, {state: self._instance.state(values), **given}

    def _pool(self, sort: Sort) -> list[Term]:
        pool = self._instance.carriers.pool(sort)
        return [value for value in pool if value in self._active or not value.is_variable]

    def _observed(self, state: Term) -> Values | None:
        values = tuple(filter(None, (self._runs.call(call, state) for call in self._calls)))
        return values if len(values) == len(self._calls) else None

    def _altered(self, values: Values) -> Values:
        """With other values for one observation or one process, where no small clause objects."""
        choice = self._random.choice
        for _ in range(_ALTERATIONS):
            changed, donor = list(values), choice(self._found)
            if self._random.random() < 0.5:
                places = zip(*(self._own[choice(self._active)] for _ in range(2)), strict=True)
            else:
                places = zip(*[[self._random.randrange(len(values))]] * 2, strict=True)
            for place, source in places:
                value = donor[source]
                if value in self._processes and self._random.random() < 0.8:
                    value = choice([*self._processes, *self._processes[_ACTIVE:] * 2])
                changed[place] = value
            if all(self._is_known(changed, *pair) for pair in combinations(self._active, 2)):
                values = tuple(changed)
        return values

    def _view(
        self, values: Sequence[Term], one: Term, other: Term
    ) -> tuple[object, list[int], int]:
        """The labels of two processes, and the literals true of them: one by one, and as a set."""
        names: dict[Term, object] = dict.fromkeys(self._processes, "third") | {one: 0, other: 1}
        places = (*self._own[one], *self._own[other], *self._shared)
        view = tuple([names.get(values[place], values[place]) for place in places])
        view += tuple([values[places[a]] is values[places[b]] for a, b in self._compared])
        if view not in self._views:
            counters = self._counter, self._counter + len(self._own[one])
            literals = [
                self._bits.setdefault(literal, 1 << len(self._bits))
                for literal in enumerate(view)
                if literal[0] not in counters
            ]
            self._views[view] = tuple(view[n] for n in counters), literals, sum(literals)
        return self._views[view]

    def _is_known(self, values: Sequence[Term], one: Term, other: Term) -> bool:
        labels, literals, every = self._view(values, one, other)
        seen = self._together.get(labels, {})
        return not any(every & ~seen.get(literal, 0) for literal in literals)

    def _learn(self, values: Values) -> bool:
        """Drop the small clauses that the state falsifies, and say whether there were any."""
        if all(self._is_known(values, *pair) for pair in combinations(self._active, 2)):
            return False
        for pair in permutations(self._active, 2):
            labels, literals, every = self._view(values, *pair)
            seen = self._together.setdefault(labels, {})
            for literal in literals:
                seen[literal] = seen.get(literal, 0) | every
        return True
