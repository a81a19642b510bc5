"""The explorer, against plain definitions on random graphs."""

import random
from itertools import pairwise

import pytest

from hiddenprove.engines.exploration import (
    Checks,
    Limits,
    StateMeter,
    components,
    explore,
    lasso_through,
)

SIZE = 12


class RandomGraph:
    def __init__(self, seed):
        draw = random.Random(seed)
        self.edges = [draw.sample(range(SIZE), draw.randint(0, 3)) for _ in range(SIZE)]

    def initial_states(self):
        return [0, 0]

    def successors(self, state):
        return [("step", target) for target in self.edges[state]]

    def distances(self, sources):
        found, level, depth = {}, set(sources), 0
        while level:
            found |= dict.fromkeys(level, depth)
            level, depth = {t for s in level for t in self.edges[s]} - found.keys(), depth + 1
        return found


@pytest.mark.parametrize("seed", range(30))
def test_every_state_is_found_by_a_shortest_trace(seed):
    graph = RandomGraph(seed)
    checks = Checks({str(n): n.__ne__ for n in range(SIZE)})
    found = explore(graph, checks, keep_going=True)
    lengths = {int(name): len(trace) - 1 for name, trace in found.violations.items()}
    assert lengths == graph.distances([0])


@pytest.mark.parametrize("seed", range(30))
def test_components_and_their_lassos(seed):
    graph = RandomGraph(seed)
    after = {node: graph.distances(graph.edges[node]) for node in graph.distances([0])}
    expected = {frozenset(m for m in after[n] if n in after[m]) for n in after if n in after[n]}
    found = list(components([0], graph.edges.__getitem__))
    assert sorted(map(sorted, found)) == sorted(map(sorted, expected))
    for component in found:
        lasso = lasso_through([0], graph.edges.__getitem__, component, [(n,) for n in component])
        assert set(lasso.nodes[lasso.loop :]) == set(component)
        assert all(
            b in graph.edges[a] for a, b in pairwise([*lasso.nodes, lasso.nodes[lasso.loop]])
        )


def test_the_state_limit_is_exact():
    graph = RandomGraph(0)
    size = len(graph.distances([0]))
    assert explore(graph, meter=StateMeter(Limits(states=size))).complete
    cut = explore(graph, meter=StateMeter(Limits(states=size - 1)))
    assert (cut.complete, len(cut.states)) == (False, size - 1)
