"""All readings of a run of words that has no parentheses left in it.

The parser goes left to right and keeps every partly read form. Precedence and one word of
lookahead prune it, so that long chains take linear time; sorts reject a form when it is complete.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hiddenprove.languages.lexer import Token
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term

from .forms import CHAIN, HOLE, LOOSEST, Form
from .grammar import Grammar

_BASE_STEPS, _STEPS_PER_WORD = 100_000, 40
_GROUP = "()"


class Reading:
    """A parse tree. `faults` counts its ill-sorted applications; `rivals` read the same words."""

    __slots__ = ("args", "build", "faults", "form", "precedence", "rivals", "sort", "token")

    def __init__(
        self,
        build: Callable[..., Term] | None,
        args: tuple[Reading, ...],
        sort: Sort,
        token: Token,
        form: Form | None = None,
        faults: int = 0,
    ) -> None:
        self.build = build
        self.args = args
        self.sort = sort
        self.token = token
        self.form = form
        self.precedence: int = form.precedence if form else 0
        self.faults = faults
        self.rivals: tuple[Reading, ...] = ()


class Cell(NamedTuple):
    """A word or a parenthesised group. `calls` are readings that take in the next cell too."""

    text: str
    token: Token
    readings: Sequence[Reading]
    calls: Sequence[Reading] = ()

    @staticmethod
    def group(token: Token, readings: Sequence[Reading]) -> Cell:
        return Cell(_GROUP, token, readings)


class Mismatch(NamedTuple):
    """A form that was read to its end, but has no meaning for the sorts of its arguments."""

    form: Form
    args: tuple[Reading, ...]
    token: Token


class Unreadable(Exception):
    """`stop` is the cell at which no reading could go on, or None if the words ran out."""

    def __init__(self, cells: Sequence[Cell], stop: Cell | None, mismatch: Mismatch | None) -> None:
        self.cells, self.stop, self.mismatch = cells, stop, mismatch


def apply(form: Form, args: tuple[Reading, ...], token: Token) -> list[Reading]:
    faults = sum([arg.faults for arg in args])
    return [
        Reading(build, args, sort, token, form, faults + ill_sorted)
        for build, sort, ill_sorted in form.meanings(tuple([arg.sort for arg in args]))
    ]


def keep(best: dict[object, Reading], key: object, reading: Reading) -> None:
    """Readings of one key behave alike in any context, so one of them stands for all."""
    other = best.get(key)
    if other is None or reading.faults < other.faults:
        best[key] = reading
    elif reading.faults == other.faults and len(other.rivals) < 4:
        other.rivals += (reading, *reading.rivals)


# A form read up to a part: the form, that part's index, the first cell, arguments, first keyword.
_Item = tuple[Form, int, int, tuple[Reading, ...], Token | None]


class Chart:
    def __init__(self, grammar: Grammar, cells: Sequence[Cell]) -> None:
        self._grammar = grammar
        self._cells = cells
        self._texts = [*(cell.text for cell in cells), None]
        self._at_hole: dict[int, list[_Item]] = {}
        self._at_keyword: dict[int, list[_Item]] = {}
        self._bounds = {0: LOOSEST}
        self._complete: dict[int, dict[int, dict[object, Reading]]] = {}
        self._awaited: set[str | None] = {None}
        self._sole_form: dict[int, Form | None] = {}
        self._goal: Form | None = None
        self._results: list[Reading] = []
        self._mismatch: tuple[int, Mismatch] | None = None
        self._steps = _BASE_STEPS + _STEPS_PER_WORD * len(cells)

    def readings(self) -> list[Reading]:
        """Every reading as one term. Raises `Unreadable` if there is none."""
        return self._run()

    def arguments(self, call: Form, name: Token) -> list[Reading]:
        """Every reading as the arguments of a call, where commas may also be operators."""
        self._goal = Form(call.name, call.parts[2:-1], LOOSEST, ops=call.ops)
        self._advance(self._goal, 0, -1, (), name, 0)
        return self._run()

    def _run(self) -> list[Reading]:
        stop = None
        for place, cell in enumerate(self._cells):
            self._reduce(place)
            for form, part, start, args, token in self._at_keyword.pop(place, ()):
                self._advance(form, part + 1, start, args, token or cell.token, place + 1)
            if place in self._bounds:
                self._begin(place, cell)
            if not (self._complete or self._at_keyword or place + 1 in self._bounds):
                stop = cell
                break
        self._reduce(len(self._cells))
        if not self._results:
            raise Unreadable(self._cells, stop, self._mismatch and self._mismatch[1])
        return self._results

    def _begin(self, place: int, cell: Cell) -> None:
        for reading in cell.readings:
            self._record(reading, place, place + 1)
        for reading in cell.calls:
            self._record(reading, place, place + 2)
        for form in self._grammar.prefix.get(cell.text, ()):
            if form.precedence <= self._bounds[place]:
                self._start(form, place, (), cell.token, place + 1)

    def _record(self, reading: Reading, start: int, end: int) -> None:
        best = self._complete.setdefault(end, {}).setdefault(start, {})
        keep(best, (reading.sort, reading.form, reading.precedence), reading)

    def _reduce(self, end: int) -> None:
        """Use the terms that end here, shortest first, since each can only make longer ones."""
        spans = self._complete.get(end)
        if spans is None:
            return
        following = self._following(end)
        while spans:
            start = max(spans)
            for reading in spans.pop(start).values():
                if start == 0 and end == len(self._cells) and self._goal is None:
                    self._results.append(reading)
                for form, part, first, args, token in self._at_hole.get(start, ()):
                    if _fits(reading, form, part):
                        self._advance(form, part + 1, first, (*args, reading), token, end)
                for form in following:
                    if form.precedence <= self._bounds[start] and _fits(reading, form, 0):
                        self._start(form, start, (reading,), None, end)
        del self._complete[end]

    def _following(self, place: int) -> tuple[Form, ...]:
        """The forms whose first argument may end here."""
        text = self._texts[place]
        if text is None:
            return ()
        infix = self._grammar.infix
        if HOLE in infix and self._begins_term(place):
            return infix.get(text, ()) + infix[HOLE]
        return infix.get(text, ())

    def _begins_term(self, place: int) -> bool:
        cell = self._cells[place]
        return bool(cell.readings or cell.calls) or cell.text in self._grammar.prefix

    def _start(
        self, form: Form, start: int, args: tuple[Reading, ...], token: Token | None, place: int
    ) -> None:
        if self._sole_form.setdefault(form.precedence, form) is not form:
            self._sole_form[form.precedence] = None
        self._advance(form, 1, start, args, token, place)

    def _advance(
        self,
        form: Form,
        part: int,
        start: int,
        args: tuple[Reading, ...],
        token: Token | None,
        place: int,
    ) -> None:
        self._steps -= 1
        if self._steps < 0:
            self._cells[0].token.fail("this term has too many readings; add parentheses")
        parts = form.parts
        if part == len(parts):
            self._finish(form, start, args, token or self._cells[start].token, place)
        elif parts[part] == HOLE:
            self._at_hole.setdefault(place, []).append((form, part, start, args, token))
            self._bounds[place] = max(self._bounds.get(place, -1), form.bounds[part])
            self._awaited.update(parts[part + 1 : part + 2])
        elif parts[part] == self._texts[place]:
            self._at_keyword.setdefault(place, []).append((form, part, start, args, token))

    def _finish(
        self, form: Form, start: int, args: tuple[Reading, ...], token: Token, end: int
    ) -> None:
        if form is self._goal:
            if end < len(self._cells):
                return
        elif form.open_right and not self._may_end(form, end):
            return
        readings = apply(form, args, token)
        if not readings and (self._mismatch is None or end - start > self._mismatch[0]):
            self._mismatch = end - start, Mismatch(form, args, token)
        if form is self._goal:
            self._results += readings
            return
        for reading in readings:
            if form.transparent:
                reading.precedence = args[-1].precedence
            self._record(reading, start, end)

    def _may_end(self, form: Form, end: int) -> bool:
        """Whether the next word can follow a term of this form, or one that ends with it."""
        if self._texts[end] in self._awaited or HOLE in self._awaited:
            return True
        chained = form.grouping == CHAIN and self._sole_form[form.precedence] is form
        for following in self._following(end):
            if form.precedence <= following.bounds[0] and not (chained and following is form):
                return True
        return False


def _fits(reading: Reading, form: Form, part: int) -> bool:
    if part == 0 and form.grouping == CHAIN and reading.form is form:
        return False
    if form.transparent and part == len(form.parts) - 1:
        return reading.form is None or not reading.form.open_left
    return reading.precedence <= form.bounds[part]
