"""An existential trace quantifier, as an operation on automata."""

from typing import Any

from .automata import Automaton, Letter, Memo, Targets
from .models import Move, Quotient

_ANYWHERE = -1  # the trace no longer matters; it can always go on, so its class is forgotten


class Projection(Automaton[tuple[int, int]]):
    """Accepts a word if `inner` does with some trace of `model` as its last one, `trace`.

    A state is a class of the model and a state of `inner`.
    """

    def __init__(self, inner: Automaton[Any], model: Quotient, trace: int) -> None:
        self.inner = inner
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
            if reached in (_ANYWHERE, *classes)
            and after in self.inner.after[(*letter, label)][before]
        )
        return (label, None if reached == _ANYWHERE else reached), before, after

    def _classify(self, key: tuple[int, int]) -> tuple[bool, bool, int]:
        inner, state = self.inner, key[1]
        return inner.accepting[state], inner.universal[state], inner.needs[state]

    def _row(self, letter: Letter) -> Memo[int, Targets]:
        inner, moves, numbers, bit = self.inner, self._model.moves, self._numbers, self._bit
        needs, universal = inner.needs, inner.universal
        rows: Memo[int, Memo[int, Targets]] = Memo(lambda label: inner.after[(*letter, label)])

        def step(state: int) -> Targets:
            place, before = self.keys[state]
            targets = []
            for label, classes in [(0, (_ANYWHERE,))] if place == _ANYWHERE else moves[place]:
                for after in rows[label][before]:
                    if universal[after]:
                        return (numbers[_ANYWHERE, after],)
                    if needs[after] & bit:
                        targets += [numbers[reached, after] for reached in classes]
                    else:
                        targets.append(numbers[_ANYWHERE, after])
            return tuple(dict.fromkeys(targets))

        return Memo(step)
