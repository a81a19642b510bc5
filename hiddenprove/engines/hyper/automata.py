"""Büchi automata that are built as they are read."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")
Letter = tuple[int, ...]  # the number of an observation, for each trace that is still free
Targets = tuple[int, ...]


class Memo(dict[Key, Value]):
    """A function's table: a hit costs no Python call."""

    __slots__ = ("_compute",)

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._compute(key)
        return value


class Automaton(ABC, Generic[Key]):
    """States are numbers, 0 the initial one, and `after[letter][state]` gives their targets.

    `needs[state]` has a bit for each trace that can still matter; a target never needs more.
    A `universal` state accepts every word. In a `weak` automaton, an accepting state has only
    accepting targets.
    """

    weak = False

    def __init__(self, initial: Key) -> None:
        self.keys: list[Key] = []
        self.accepting: list[bool] = []
        self.universal: list[bool] = []
        self.needs: list[int] = []
        self.after = Memo(self._row)
        self._numbers = Memo(self._add)
        self._numbers[initial]

    @abstractmethod
    def _row(self, letter: Letter) -> Memo[int, Targets]: ...

    @abstractmethod
    def _classify(self, key: Key) -> tuple[bool, bool, int]:
        """Whether a state is accepting, whether it is universal, and what it needs."""

    def _add(self, key: Key) -> int:
        accepting, universal, needs = self._classify(key)
        self.keys.append(key)
        self.accepting.append(accepting)
        self.universal.append(universal)
        self.needs.append(needs)
        return len(self.keys) - 1
