"""Which letters a formula cannot tell apart, whatever the traces still to be chosen show."""

from collections.abc import Hashable, Sequence
from operator import itemgetter

from hiddenprove.logic.hyperltl import Formula, Observation, Proposition, Summary

from .automata import Letter


class Alphabet:
    """`observations[trace]` lists what the numbers in a letter stand for."""

    def __init__(self, formula: Formula, observations: Sequence[Sequence[Observation]]) -> None:
        self.atoms = list(dict.fromkeys(part.atom for part in formula.subformulas() if part.atom))
        self.work = 0  # how many letters have been read
        self._observations = observations
        self._summaries = [
            [
                _summary(atom, known)
                for atom in self.atoms
                if min(atom.traces, default=known) < known
            ]
            for known in range(len(observations) + 1)
        ]
        self._first: list[dict[Hashable, Letter]] = [{} for _ in self._summaries]

    def seen(self, letter: Letter) -> list[Observation]:
        return [self._observations[trace][number] for trace, number in enumerate(letter)]

    def representative(self, letter: Letter) -> Letter:
        self.work += 1
        seen = self.seen(letter)
        key = tuple([summary(seen) for summary in self._summaries[len(letter)]])
        return self._first[len(letter)].setdefault(key, letter)


def _summary(atom: Proposition, known: int) -> Summary:
    if max(atom.traces) < known:
        return atom.holds
    return atom.summaries.get(known) or itemgetter(*(t for t in atom.traces if t < known))
