"""The automaton of a temporal formula, and the formula's value on a lasso."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import or_

from hiddenprove.logic.hyperltl import Formula, Observation

from .automata import Automaton, Letter, Memo, Targets
from .letters import Alphabet

# A way to meet a formula now: what is due at the next instant, and which `until`s are put off.
# Both are sets of subformulas, one bit each.
_Way = tuple[int, int]


class FormulaAutomaton(Automaton[tuple[int, int]]):
    """A state is the set of subformulas due, and how many `until`s have had their turn.

    `needs` gives the bits that a subformula adds to a state's needs.
    """

    def __init__(
        self, formula: Formula, alphabet: Alphabet, needs: Callable[[Formula], int]
    ) -> None:
        self._formulas = formulas = list(dict.fromkeys(formula.subformulas()))
        numbers = {part: number for number, part in enumerate(formulas)}
        self._parts = [[numbers[part] for part in whole.parts] for whole in formulas]
        self._needs = [needs(part) for part in formulas]
        self._alphabet = alphabet
        self._eventual = sum(1 << n for n, part in enumerate(formulas) if part.has_eventuality)
        # Unless a `release` renews them, the `until`s of an accepting run die out.
        self.weak = not any(f.operator == "release" and f.has_eventuality for f in formulas)
        untils = [1 << n for n, part in enumerate(formulas) if part.operator == "until"]
        self._turns = [] if self.weak else untils
        super().__init__((1, 0))

    def _classify(self, key: tuple[int, int]) -> tuple[bool, bool, int]:
        due, turn = key
        accepting = not due & self._eventual if self.weak else turn == len(self._turns)
        return accepting, not due, reduce(or_, (self._needs[n] for n in _members(due)), 0)

    def _row(self, letter: Letter) -> Memo[int, Targets]:
        seen = self._alphabet.seen(letter)
        truth = {atom: bool(atom.holds(seen)) for atom in self._alphabet.atoms}

        def expand(number: int) -> list[_Way]:
            formula, bit = self._formulas[number], 1 << number
            if formula.atom:
                return [(0, 0)] if truth[formula.atom] == (formula.operator == "is") else []
            if formula.operator == "next":
                return [(1 << self._parts[number][0], 0)]
            parts = [ways[part] for part in self._parts[number]]
            if formula.operator == "and":
                return _all(parts)
            if formula.operator == "or":
                return _least(way for part in parts for way in part)
            if formula.operator == "until":
                return _least(parts[1] + _all([parts[0], [(bit, bit)]]))
            return _all([parts[1], [*parts[0], (bit, 0)]])

        def step(state: int) -> Targets:
            due, turn = self.keys[state]
            options = _all(ways[number] for number in _members(due))
            keys = ((later, self._next_turn(turn, put_off)) for later, put_off in options)
            return tuple(dict.fromkeys(self._numbers[key] for key in keys))

        ways = Memo(expand)
        return Memo(step)

    def _next_turn(self, turn: int, put_off: int) -> int:
        turn = 0 if turn == len(self._turns) else turn
        while turn < len(self._turns) and not put_off & self._turns[turn]:
            turn += 1
        return turn


def _members(bits: int) -> list[int]:
    return [number for number in range(bits.bit_length()) if bits >> number & 1]


def _all(parts: Iterable[list[_Way]]) -> list[_Way]:
    ways = [(0, 0)]
    for part in parts:
        ways = _least((a | c, b | d) for a, b in ways for c, d in part)
    return ways


def _least(ways: Iterable[_Way]) -> list[_Way]:
    """Without the ways that ask more than another does. A subset sorts before its supersets."""
    kept: list[_Way] = []
    for due, put_off in sorted(set(ways)):
        if all(a & ~due or b & ~put_off for a, b in kept):
            kept.append((due, put_off))
    return kept


def holds_on_lasso(formula: Formula, word: Sequence[Sequence[Observation]], loop: int) -> bool:
    """Straight from the semantics, with no automaton. `word[loop]` follows the last instant."""
    following = [*range(1, len(word)), loop]

    def values(formula: Formula) -> list[bool]:
        if formula.atom:
            return [bool(formula.atom.holds(now)) == (formula.operator == "is") for now in word]
        parts = [values(part) for part in formula.parts]
        if formula.operator == "next":
            return [parts[0][later] for later in following]
        if formula.operator in ("and", "or"):
            join = all if formula.operator == "and" else any
            return [join(part[now] for part in parts) for now in range(len(word))]
        left, right = parts
        until = formula.operator == "until"
        result = [not until] * len(word)
        for now in [*reversed(range(len(word)))] * 2:  # the second pass crosses the loop's seam
            later = result[following[now]]
            result[now] = (
                right[now] or (left[now] and later)
                if until
                else right[now] and (left[now] or later)
            )
        return result

    return values(formula)[0]
