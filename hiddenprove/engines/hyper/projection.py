"""An existential trace quantifier, as an operation on automata."""

from collections.abc import Callable, Iterator
from typing import Any

from .automata import Automaton, Letter, Memo, Targets
from .letters import Alphabet
from .models import Move, Quotient

_ANYWHERE = -1  # the trace no longer matters; it can always go on, so its class is forgotten


class Projection(Automaton[tuple[int, int]]):
    """Accepts a word if `inner` does with some trace of `model` as its last one, `trace`.

    A state is a class of the model and a state of `inner`.
    """

    def __init__(
        self, inner: Automaton[Any], model: Quotient, trace: int, alphabet: Alphabet
    ) -> None:
        self.inner = inner
        self.alphabet = alphabet
        self.weak = inner.weak
        self._model = model
        self._bit = 1 << trace
        super().__init__((model.start, 0))

    def explain(self, source: int, letter: Letter, target: int) -> tuple[Move | None, int, int]:
        """The model's move behind a step, and the step of `inner`."""
        (place, before), (reached, after) = self.keys[source], self.keys[target]
        if place == _ANYWHERE:
            return None, before, after
        label = next(
            label
            for label, classes in self._model.moves[place]
            if reached in (_ANYWHERE, *classes) and after in self._inner_row(letter, label)[before]
        )
        return (label, None if reached == _ANYWHERE else reached), before, after

    def _inner_row(self, letter: Letter, label: int) -> Memo[int, Targets]:
        return self.inner.after[self.alphabet.representative((*letter, label))]

    def _classify(self, key: tuple[int, int]) -> tuple[bool, bool, int]:
        inner, state = self.inner, key[1]
        return inner.accepting[state], inner.universal[state], inner.needs[state]

    def _row(self, letter: Letter) -> Memo[int, Targets]:
        targets = self.lazy_row(letter)

        def step(state: int) -> Targets:
            reached = tuple(dict.fromkeys(targets(state)))
            return reached[-1:] if reached and self.universal[reached[-1]] else reached

        return Memo(step)

    def lazy_row(self, letter: Letter) -> Callable[[int], Iterator[int]]:
        """Gives a state's targets one by one, with repeats, and none after a universal one."""
        inner, moves, numbers, bit = self.inner, self._model.moves, self._numbers, self._bit
        needs, universal = inner.needs, inner.universal
        rows: Memo[int, Memo[int, Targets]] = Memo(lambda label: self._inner_row(letter, label))

        def targets(state: int) -> Iterator[int]:
            place, before = self.keys[state]
            for label, classes in [(0, (_ANYWHERE,))] if place == _ANYWHERE else moves[place]:
                for after in rows[label][before]:
                    if universal[after]:
                        yield numbers[_ANYWHERE, after]
                        return
                    for reached in classes if needs[after] & bit else (_ANYWHERE,):
                        yield numbers[reached, after]

        return targets
