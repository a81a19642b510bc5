"""Finite models as a formula sees them: trimmed to infinite traces, and reduced."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hiddenprove.logic.hyperltl import Observation

Move = tuple[int, int | None]  # an observation's number, and the class reached if that matters


@dataclass(frozen=True, eq=False)
class KripkeStructure:
    """States are numbers, and the first `initial` of them are initial."""

    initial: int
    edges: Sequence[Sequence[int]]
    observations: Sequence[Observation]

    @cached_property
    def live(self) -> list[bool]:
        """Whether an infinite path starts at each state."""
        exits = [len(targets) for targets in self.edges]
        dead = [state for state, count in enumerate(exits) if not count]
        sources = _predecessors(self.edges) if dead else []
        for state in dead:
            for source in sources[state]:
                exits[source] -= 1
                if not exits[source]:
                    dead.append(source)
        return [count > 0 for count in exits]

    @property
    def has_trace(self) -> bool:
        return any(self.live[: self.initial])


class Quotient:
    """A model with observations on its edges, so that states with like futures share a class.

    `moves[c]` lists each observation's number with the classes that it leads to. `start` is the
    class before the first state. Every class has a move, so every path goes on for ever.
    """

    def __init__(self, model: KripkeStructure, reduce: bool = True) -> None:
        numbers: dict[Observation, int] = {}
        self._labels = [numbers.setdefault(seen, len(numbers)) for seen in model.observations]
        self.observations = list(numbers)
        live = model.live
        futures: dict[tuple[int, ...], int] = {}
        # The extra last state, -1, stands before the initial ones.
        self._future = [
            futures.setdefault(tuple(sorted([t for t in targets if live[t]])), len(futures))
            for targets in (*model.edges, range(model.initial))
        ]
        self._targets = list(futures)
        blocks = self._bisimulation() if reduce else list(range(len(futures)))
        self._classes = [blocks[future] for future in self._future]
        self.start = self._classes[-1]
        members = dict(zip(blocks, self._targets, strict=True))
        self.moves = {block: self._moves(targets) for block, targets in members.items()}

    def follow(self, state: int, move: Move | None) -> int:
        """A successor of a state of the model that makes the move, or any if there is none."""
        targets = self._targets[self._future[state]]
        if move is None:
            return state if state in targets else targets[0]
        label, reached = move
        return next(
            target
            for target in targets
            if self._labels[target] == label and reached in (None, self._classes[target])
        )

    def _moves(self, targets: Sequence[int]) -> list[tuple[int, tuple[int, ...]]]:
        reached: dict[int, dict[int, None]] = {}
        for target in targets:
            reached.setdefault(self._labels[target], {})[self._classes[target]] = None
        return [(label, tuple(classes)) for label, classes in reached.items()]

    def _bisimulation(self) -> list[int]:
        """Each future's block. Only the predecessors of what moved are looked at again."""
        count = len(self._targets)
        futures = [[self._future[t] for t in targets] for targets in self._targets]
        labels = [[self._labels[t] * count for t in targets] for targets in self._targets]
        sources = _predecessors(futures)
        blocks, sizes = [0] * count, [count]
        stale: Sequence[int] = range(count)
        while stale:
            splits: dict[int, dict[frozenset[int], list[int]]] = {}
            for node in stale:
                pairs = zip(labels[node], futures[node], strict=True)
                signature = frozenset([label + blocks[future] for label, future in pairs])
                splits.setdefault(blocks[node], {}).setdefault(signature, []).append(node)
            moved: list[int] = []
            for block, groups in splits.items():
                # A stale node reaches a new block, so it differs from any that is not stale.
                leaving = sorted(groups.values(), key=len)
                if sum(map(len, leaving)) == sizes[block]:
                    leaving.pop()
                for group in leaving:
                    for node in group:
                        blocks[node] = len(sizes)
                    sizes[block] -= len(group)
                    sizes.append(len(group))
                    moved += group
            stale = sorted({source for node in moved for source in sources[node]})
        return blocks


def _predecessors(edges: Sequence[Sequence[int]]) -> list[list[int]]:
    sources: list[list[int]] = [[] for _ in edges]
    for source, targets in enumerate(edges):
        for target in targets:
            sources[target].append(source)
    return sources
