"""The search for an accepting run of an automaton that has no free trace left."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hiddenprove.engines.exploration import Lasso, Meter, components, lasso_through, shortest_path

from .automata import Automaton

# Once a lasso is known, how many more states may be spent on looking for a finite prefix instead.
PATIENCE = 5_000


@dataclass(frozen=True)
class Run:
    """`decisive` counts the steps to the first settled state, if the run has one."""

    lasso: Lasso[int]
    decisive: int | None = None


class Search:
    """A state is settled if it is universal or, when `unsettled` has bits, needs none of them."""

    def __init__(self, automaton: Automaton[Any], meter: Meter, unsettled: int = 0) -> None:
        self._automaton = automaton
        self._edges = automaton.after[()]
        self._meter = meter
        self._unsettled = unsettled
        self._barren: set[int] = set()  # states known to accept nothing

    def is_empty(self) -> bool:
        return self._cycle_from(0) is None

    def run(self, shortest: bool) -> Run | None:
        """Depth-first search meets deep cycles soon, and breadth-first search shallow prefixes,
        so the two take turns. With `shortest`, the first does not cut the second short."""
        deep = self._depth_first(0)
        on_cycle, patience = None, PATIENCE if shortest else 0
        parents, queue = {0: 0}, [0]
        for done, state in enumerate(queue):
            if on_cycle is None:
                on_cycle = next(deep, -1)
                if on_cycle == -1:
                    return None
            elif not (shortest and self._settled(on_cycle)) and (patience := patience - 1) < 0:
                break
            self._meter.tick(len(self._automaton.keys), len(queue) - done)
            for target in () if state in self._barren else self._edges[state]:
                if target not in parents:
                    parents[target] = state
                    if self._settled(target) and self._cycle_from(target) is not None:
                        return self._run_through(target, parents)
                    queue.append(target)
        if on_cycle is None and all(found is None for found in deep):
            return None
        return Run(self._lasso(0))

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
        edges, barren, accepting = self._edges, self._barren, self._automaton.accepting
        order, pending = {root: 0}, [root]
        starts = [0]  # where in `pending` each possible component begins
        marks = [0] if accepting[root] else []  # where in `pending` the accepting states are
        path = [(root, iter(edges[root]))]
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
                    path.append((target, iter(edges[target])))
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
        """The nearest accepting cycle among the states that have been expanded."""
        accepting = self._automaton.accepting

        def known(state: int) -> tuple[int, ...]:
            return self._edges.get(state, ())

        homes = {
            state: component
            for component in components([root], known)
            for state in component
            if accepting[state]
        }
        goal = (shortest_path([root], known, homes.__contains__) or [root])[-1]
        return lasso_through([root], known, homes[goal], [(goal,)])
