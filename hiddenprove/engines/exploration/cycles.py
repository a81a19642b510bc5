"""Components, paths and lassos in any graph that a successor function gives."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, TypeVar

Node = TypeVar("Node", bound=Hashable)
Successors = Callable[[Node], Iterable[Node]]


@dataclass(frozen=True)
class Lasso(Generic[Node]):
    """An infinite path: `nodes[loop]` follows the last node."""

    nodes: tuple[Node, ...]
    loop: int

    def without_stuttering(self) -> Lasso[Node]:
        """Unless the loop is one step that stutters."""
        steps = list(pairwise([*self.nodes, self.nodes[self.loop]]))
        stem = [source for source, target in steps[: self.loop] if source != target]
        loop = [source for source, target in steps[self.loop :] if source != target]
        return Lasso((*stem, *(loop or self.nodes[-1:])), len(stem))


def groups(graph: Mapping[Node, Iterable[Node]]) -> Iterator[list[Node]]:
    """All the strongly connected components, each before those that reach it."""
    return components(graph, lambda node: (node, *graph[node]))


def components(roots: Iterable[Node], successors: Successors[Node]) -> Iterator[list[Node]]:
    """The strongly connected components that hold a cycle, each before those that reach it."""
    finished = -1
    order: dict[Node, int] = {}  # a node's place in `pending`, until its component is known
    pending: list[Node] = []
    starts: list[int] = []  # where in `pending` each possible component begins
    looping: set[Node] = set()
    path: list[tuple[Node, Iterator[Node]]] = []

    def enter(node: Node) -> None:
        order[node] = len(pending)
        starts.append(len(pending))
        pending.append(node)
        path.append((node, iter(successors(node))))

    for root in roots:
        if root not in order:
            enter(root)
        while path:
            node, targets = path[-1]
            for target in targets:
                place = order.get(target)
                if place is None:
                    enter(target)
                    break
                if place != finished:
                    looping.add(target)
                    while starts[-1] > place:
                        starts.pop()
            else:
                path.pop()
                if starts[-1] == order[node]:
                    members = pending[starts[-1] :]
                    del pending[starts.pop() :]
                    order.update(dict.fromkeys(members, finished))
                    if node in looping:
                        yield members


def shortest_path(
    sources: Iterable[Node], successors: Successors[Node], is_goal: Callable[[Node], bool]
) -> list[Node] | None:
    """From a source to a goal, both included."""
    parents = {source: source for source in sources}
    queue = deque(parents)
    while queue:
        node = queue.popleft()
        if is_goal(node):
            path = [node]
            while parents[path[-1]] != path[-1]:
                path.append(parents[path[-1]])
            return path[::-1]
        for target in successors(node):
            if target not in parents:
                parents[target] = node
                queue.append(target)
    return None


def lasso_through(
    roots: Iterable[Node],
    successors: Successors[Node],
    component: Collection[Node],
    visits: Iterable[tuple[Node, ...]] = (),
    inner: Successors[Node] | None = None,
) -> Lasso[Node]:
    """A shortest stem to a reachable component, and a loop in it that takes each of `visits`:
    a node `(a,)` or an edge `(a, b)`. The loop uses the edges of `inner`, if that is given."""
    members = set(component)

    def inside(node: Node) -> list[Node]:
        return [target for target in (inner or successors)(node) if target in members]

    def path(sources: Iterable[Node], edges: Successors[Node], goals: set[Node]) -> list[Node]:
        nodes = shortest_path(sources, edges, goals.__contains__)
        if nodes is None:
            raise ValueError("not a reachable strongly connected component")
        return nodes

    stem = path(roots, successors, members)
    loop = [stem.pop()]
    for visit in visits:
        if not any(tuple(loop[i : i + len(visit)]) == visit for i in range(len(loop))):
            loop += path([loop[-1]], inside, {visit[0]})[1:] + list(visit[1:])
    if len(loop) == 1 or loop[-1] != loop[0]:
        loop += path(inside(loop[-1]), inside, {loop[0]})
    return Lasso((*stem, *loop[:-1]), len(stem))
