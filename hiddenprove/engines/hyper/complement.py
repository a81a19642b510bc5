"""Negation, as an operation on automata: what a quantifier alternation costs."""

import sys
from collections.abc import Iterable
from functools import reduce
from itertools import chain
from operator import or_
from typing import Any

from .automata import Automaton, Letter, Memo, Targets

_States = frozenset[int]
_Tree = tuple[tuple[int, _States], ...]  # each node's parent and states, the oldest node first
_QUIET = sys.maxsize  # the odd priority of a step in which no node is removed or succeeds


def complement(inner: Automaton[Any]) -> Automaton[Any]:
    return _Breakpoints(inner) if inner.weak else _SafraTrees(inner)


def _image(row: Memo[int, Targets], states: Iterable[int]) -> _States:
    return frozenset(chain.from_iterable(map(row.__getitem__, states)))


def _needs(inner: Automaton[Any], states: _States) -> int:
    return reduce(or_, map(inner.needs.__getitem__, states), 0)


class _Breakpoints(Automaton[tuple[_States, _States]]):
    """All runs of a weak automaton, and those among them that have been accepting since the last
    breakpoint. A word is rejected just when the second set empties again and again."""

    def __init__(self, inner: Automaton[Any]) -> None:
        self._inner = inner
        super().__init__((frozenset([0]), frozenset()))

    def _classify(self, key: tuple[_States, _States]) -> tuple[bool, bool, int]:
        runs, watched = key
        return not watched, not runs, _needs(self._inner, runs)

    def _row(self, letter: Letter) -> Memo[int, Targets]:
        inner, row = self._inner, self._inner.after[letter]

        def step(state: int) -> Targets:
            runs, watched = self.keys[state]
            reached = _image(row, runs)
            if any(map(inner.universal.__getitem__, reached)):
                return ()
            if not watched:
                watched = frozenset(filter(inner.accepting.__getitem__, reached))
            else:
                watched = reached if len(watched) == len(runs) else _image(row, watched)
            return (self._numbers[reached, watched],)

        return Memo(step)


class _SafraTrees(Automaton[tuple[_Tree, int, bool]]):
    """Safra's construction with Piterman's priorities: a word is rejected just when the least
    priority that recurs is odd. A state is a tree, a guess at that priority (0 before the guess),
    and whether the last step had it."""

    def __init__(self, inner: Automaton[Any]) -> None:
        self._inner = inner
        super().__init__((((-1, frozenset([0])),), 0, False))

    def _classify(self, key: tuple[_Tree, int, bool]) -> tuple[bool, bool, int]:
        tree, _, met = key
        return met, not tree, _needs(self._inner, tree[0][1]) if tree else 0

    def _row(self, letter: Letter) -> Memo[int, Targets]:
        inner, row = self._inner, self._inner.after[letter]
        grown: Memo[_Tree, tuple[_Tree, int]] = Memo(lambda tree: self._grow(tree, row))

        def step(state: int) -> Targets:
            tree, guess, _ = self.keys[state]
            tree, priority = grown[tree]
            if not tree:
                return (self._numbers[(), 0, True],)
            if priority < guess or any(map(inner.universal.__getitem__, tree[0][1])):
                return ()
            waiting = self._numbers[tree, guess, priority == guess]
            if guess or priority % 2 == 0:
                return (waiting,)
            return self._numbers[tree, priority, True], waiting

        return Memo(step)

    def _grow(self, tree: _Tree, row: Memo[int, Targets]) -> tuple[_Tree, int]:
        nodes = [(parent, _image(row, states)) for parent, states in tree]
        accepting = self._inner.accepting.__getitem__
        nodes += [(n, frozenset(filter(accepting, states))) for n, (_, states) in enumerate(nodes)]
        # A state stays with the oldest child that has it; `unshared` is what no child has.
        unshared: list[_States] = []
        for number, (parent, states) in enumerate(nodes):
            if parent >= 0:
                states &= unshared[parent]
                unshared[parent] -= states
            nodes[number] = parent, states
            unshared.append(states)
        priority = _QUIET
        kept: list[tuple[int, _States]] = []
        places = {-1: -1}  # the new numbers of the nodes that keep their children
        for number, (parent, states) in enumerate(nodes):
            if not states or parent not in places:
                if number < len(tree):
                    priority = min(priority, 2 * number + 1)
                continue
            if unshared[number]:
                places[number] = len(kept)
            else:
                priority = min(priority, 2 * number + 2)
            kept.append((places[parent], states))
        return tuple(kept), priority
