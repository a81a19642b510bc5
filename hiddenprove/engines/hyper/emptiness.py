"""The search for an accepting run of an automaton that has no free trace left."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from hiddenprove.engines.exploration import (
    Lasso,
    StateMeter,
    components,
    lasso_through,
    shortest_path,
)

from .projection import Projection

# Once a lasso is known, how many more states and letters may go into seeking a finite prefix.
PATIENCE = 100_000


@dataclass(frozen=True)
class Run:
    """`decisive` counts the steps to the first settled state, if the run has one."""

    lasso: Lasso[int]
    decisive: int | None = None


class EmptinessCheck:
    """A state is settled if it is universal or, when `unsettled` has bits, needs none of them."""

    def __init__(self, automaton: Projection, meter: StateMeter, unsettled: int = 0) -> None:
        self._automaton = automaton
        self._lazy_targets = automaton.lazy_row(())
        self._known: dict[int, dict[int, None]] = {}  # the edges met so far
        self._expanded: set[int] = set()
        self._meter = meter
        self._unsettled = unsettled
        self._barren: set[int] = set()  # states known to accept nothing

    def is_empty(self) -> bool:
        return self._cycle_from(0) is None

    def run(self, shortest: bool) -> Run | None:
        """Depth-first search meets deep cycles soon, and breadth-first search shallow prefixes,
        so the two take turns. With `shortest`, the first does not cut the second short."""
        deep = self._depth_first(0)
        on_cycle, allowance = None, 0
        parents, queue = {0: 0}, [0]
        for done, state in enumerate(queue):
            for target in () if state in self._barren else self._targets(state):
                if target in parents:
                    continue
                parents[target] = state
                if self._settled(target) and self._cycle_from(target) is not None:
                    return self._run_through(target, parents)
                queue.append(target)
                self._meter.tick(len(self._automaton.keys), len(queue) - done)
                if on_cycle is None:
                    on_cycle = next(deep, -1)
                    allowance = self._work() + (PATIENCE if shortest else 0)
                    if on_cycle == -1:
                        return None
                elif not (shortest and self._settled(on_cycle)) and self._work() >= allowance:
                    return Run(self._lasso(0))
        if on_cycle is None and all(found is None for found in deep):
            return None
        return Run(self._lasso(0))

    def _work(self) -> int:
        return len(self._automaton.keys) + self._automaton.alphabet.work

    def _targets(self, state: int) -> Iterator[int]:
        """One at a time: each may cost a whole search of the inner traces."""
        if state in self._expanded:
            yield from self._known[state]
            return
        known = self._known.setdefault(state, {})
        for target in self._lazy_targets(state):
            known[target] = None
            yield target
        self._expanded.add(state)

    def _settled(self, state: int) -> bool:
        if self._unsettled:
            return not self._automaton.needs[state] & self._unsettled
        return self._automaton.universal[state]

    def _run_through(self, state: int, parents: dict[int, int]) -> Run:
        rest, stem = self._lasso(state), []
        while state:
            state = parents[state]
            stem.append(state)
        return Run(Lasso((*reversed(stem), *rest.nodes), len(stem) + rest.loop), len(stem))

    def _cycle_from(self, root: int) -> int | None:
        return next((found for found in self._depth_first(root) if found is not None), None)

    def _depth_first(self, root: int) -> Iterator[int | None]:
        """Yields `None` for each new state, and ends with a state on an accepting cycle if it
        meets one. Components are merged as their cycles close, so it need not finish any."""
        barren, accepting = self._barren, self._automaton.accepting
        order, pending = {root: 0}, [root]
        starts = [0]  # where in `pending` each possible component begins
        marks = [0] if accepting[root] else []  # where in `pending` the accepting states are
        path = [(root, self._targets(root))]
        while path:
            state, targets = path[-1]
            for target in targets:
                if target in barren:
                    continue
                place = order.get(target)
                if place is None:
                    self._meter.tick(len(self._automaton.keys), 0, len(path))
                    order[target] = len(pending)
                    starts.append(len(pending))
                    if accepting[target]:
                        marks.append(len(pending))
                    pending.append(target)
                    path.append((target, self._targets(target)))
                    yield None
                    break
                while starts[-1] > place:
                    starts.pop()
                if marks and marks[-1] >= starts[-1]:
                    yield pending[marks[-1]]
                    return
            else:
                path.pop()
                if starts[-1] == order[state]:
                    barren.update(pending[starts[-1] :])
                    del pending[starts.pop() :]
                    while marks and marks[-1] >= len(pending):
                        marks.pop()

    def _lasso(self, root: int) -> Lasso[int]:
        """The nearest accepting cycle along the edges met so far."""
        accepting = self._automaton.accepting

        def known(state: int) -> Iterable[int]:
            return self._known.get(state, ())

        component_of = {
            state: component
            for component in components([root], known)
            for state in component
            if accepting[state]
        }
        goal = (shortest_path([root], known, component_of.__contains__) or [root])[-1]
        return lasso_through([root], known, component_of[goal], [(goal,)])
