"""From tokens to readings. Parentheses are read innermost first, so nesting needs no stack."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from functools import partial
from itertools import islice, product

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.terms import Op, Term, variable

from .chart import Cell, Chart, Mismatch, Reading, Unreadable, apply, keep
from .failures import explain
from .forms import HOLE, Form, written_arguments
from .grammar import Grammar

MAX_NESTING = 200_000
_MAX_OVERLOADINGS = 4096
_VARIABLE = re.compile(r"[^\d+*/=<>:;|~^][^+*/=<>:;|~^]*")


class TermParser:
    """`variables` grows by those declared inline (`X:Nat`), so use one parser per sentence.

    `phrases` are words that each stand for a whole term, which something else reads.
    """

    def __init__(self, grammar: Grammar, variables: Mapping[str, Term]) -> None:
        self.grammar = grammar
        self.variables = dict(variables)
        self.phrases: dict[str, Callable[[], Reading]] = {}

    def readings(self, tokens: Sequence[Token]) -> list[Reading]:
        """The readings of at least one token, of any sorts. Raises `InputError` if it has none."""
        _check_parentheses(tokens)
        try:
            return self._read(self._nest(tokens))
        except Unreadable as failure:
            raise explain(failure, self.grammar) from None

    def knows(self, token: Token) -> bool:
        """Whether the word can stand in a term."""
        grammar, text = self.grammar, token.text
        return text in grammar.keywords or bool(grammar.call_forms(text) or self._leaves(token))

    def _nest(self, tokens: Sequence[Token]) -> list[Cell]:
        grammar = self.grammar
        cells: list[Cell] = []
        outer: list[tuple[list[Cell], Token]] = []
        previous = tokens[0]
        for token in tokens:
            text = token.text
            if text == "(":
                outer.append((cells, token))
                cells = []
            elif text == ")":
                inner, (cells, opening) = cells, outer.pop()
                self._close(cells, inner, opening)
            elif text == ",":
                cells.append(Cell(text, token, ()))
            elif previous.text == ")" and text[0] == ":" and grammar.sorts.find(text[1:]):
                cells[-1] = self._annotated(cells[-1], token)
            elif cells and cells[-1].text == grammar.dialect.sort_test and self._is_sort(token):
                test = grammar.sort_test(grammar.sorts.resolve(token))
                cells[-1] = Cell(test.name, cells[-1].token, ())
            else:
                leaves = self._leaves(token)
                if not (leaves or text == grammar.dialect.sort_test or self.knows(token)):
                    token.fail(self._unknown(text))
                cells.append(Cell(text, token, leaves))
            previous = token
        return cells

    def _is_sort(self, token: Token) -> bool:
        """Whether the word after `::` is a sort; a module may have its own `_::_` as well."""
        if self.grammar.dialect.sort_test not in self.grammar.keywords:
            return True
        return bool(self.grammar.sorts.find(token.text)) and not self.knows(token)

    def _leaves(self, token: Token) -> list[Reading]:
        grammar, text = self.grammar, token.text
        if text in self.phrases:
            return [copy(self.phrases[text]())]
        leaves = [_constant(op, token) for op in grammar.constants.get(text, ())]
        term = self.variables.get(text)
        if term is None and text[0] in "0123456789-\"'":
            term = grammar.literal(token)
        if term is not None:
            if term.is_variable:
                leaves = [leaf for leaf in leaves if leaf.sort.kind is not term.sort.kind]
            build = partial(term.op, *term.args) if term.args else term.op
            return [Reading(build, (), term.sort, token), *leaves]
        if leaves or text in grammar.calls or text in grammar.keywords:
            return leaves
        name, _, sort = text.rpartition(":")
        if _VARIABLE.fullmatch(name) and grammar.sorts.find(sort):
            term = variable(name, grammar.sorts.resolve(token._replace(text=sort)))
            self.variables[name] = term
            return [Reading(term.op, (), term.sort, token)]
        return [_constant(op, token) for op in grammar.qualified(text) if not written_arguments(op)]

    def _unknown(self, text: str) -> str:
        grammar = self.grammar
        name, _, sort = text.rpartition(":")
        if name and sort[:1].isalpha():
            return unknown("sort", sort, grammar.sorts.names)
        if text.removeprefix("-").isdecimal():
            return f"unknown name `{text[:80]}`; numerals need NAT, and negative ones INT"
        known = [*self.variables, *grammar.constants, *grammar.calls, *sorted(grammar.keywords)]
        return unknown("name", text, known)

    def _annotated(self, cell: Cell, token: Token) -> Cell:
        """`(t):S` keeps the readings of sort `S`, or failing that, those of its kind."""
        sort = self.grammar.sorts.resolve(token._replace(text=token.text[1:]))
        kept = [r for r in cell.readings if r.sort <= sort]
        kept = kept or [r for r in cell.readings if r.sort.kind is sort.kind]
        if not kept:
            found = f"sort {cell.readings[0].sort.name}" if cell.readings else "no sort"
            token.fail(f"sort mismatch: this term has {found}, not {sort.name}")
        return cell._replace(readings=kept)

    def _close(self, cells: list[Cell], inner: list[Cell], opening: Token) -> None:
        """Add a parenthesised group to `cells`, as a term or as the arguments of a call."""
        if not inner:
            opening.fail("expected a term between the parentheses")
        forms = self.grammar.call_forms(cells[-1].text) if cells else ()
        if not forms:
            cells.append(Cell.group(opening, _enclosed(self._read(inner))))
            return
        name = cells[-1]
        if not name.readings and name.text not in self.grammar.keywords:
            cells[-1] = Cell.group(name.token, self._call(forms, name.token, inner))
            return
        # The name is also a constant or a keyword, so the group may be a term of its own.
        try:
            plain = _enclosed(self._read(inner))
        except Unreadable:
            plain = []
        try:
            cells[-1] = name._replace(calls=self._call(forms, name.token, inner))
        except (Unreadable, InputError):
            if not (plain and (name.text in self.grammar.keywords or HOLE in self.grammar.infix)):
                raise
        cells.append(Cell.group(opening, plain))

    def _read(self, cells: list[Cell]) -> list[Reading]:
        if len(cells) == 1 and cells[0].readings:
            return list(cells[0].readings)
        return Chart(self.grammar, cells).readings()

    def _call(self, forms: Sequence[Form], name: Token, cells: list[Cell]) -> list[Reading]:
        pieces: list[list[Cell]] = [[]]
        for cell in cells:
            if cell.text == ",":
                pieces.append([])
            else:
                pieces[-1].append(cell)
        readings: list[Reading] = []
        failure = None
        comma_is_operator = "," in self.grammar.keywords
        # A comma separates arguments if it can, and is an operator otherwise.
        for separating in (True, False):
            for form in forms:
                try:
                    if separating and form.arity == len(pieces) and all(pieces):
                        readings += self._applications(form, name, pieces)
                    elif not separating and form.arity < len(pieces) and comma_is_operator:
                        readings += Chart(self.grammar, cells).arguments(form, name)
                except Unreadable as error:
                    failure = failure or error
            if readings:
                return _enclosed(readings)
        if failure:
            raise failure
        if not all(pieces):
            name.fail(f"an argument of `{name.text}` is missing")
        counts = " or ".join(map(str, sorted({form.arity for form in forms})))
        name.fail(
            f"`{name.text}` takes {counts} argument{'s' * (counts != '1')}, not {len(pieces)}"
        )

    def _applications(self, form: Form, name: Token, pieces: list[list[Cell]]) -> list[Reading]:
        choices = [self._read(piece) for piece in pieces]
        combinations = list(islice(product(*choices), _MAX_OVERLOADINGS))
        if len(combinations) == _MAX_OVERLOADINGS:
            name.fail("these arguments have too many readings; give their sorts, as in `(t):Sort`")
        readings = [reading for args in combinations for reading in apply(form, args, name)]
        if not readings:
            raise Unreadable(pieces[0], None, Mismatch(form, combinations[0], name))
        return readings


def _constant(op: Op, token: Token) -> Reading:
    return Reading(op, (), op.result_sort(op.ranks[0].arguments), token)


def _enclosed(readings: Iterable[Reading]) -> list[Reading]:
    """Within parentheses, only the sort of a reading matters to its surroundings."""
    best: dict[object, Reading] = {}
    for reading in readings:
        reading.form, reading.precedence = None, 0
        keep(best, reading.sort, reading)
    return list(best.values())


def _check_parentheses(tokens: Sequence[Token]) -> None:
    opened = []
    for token in tokens:
        if token.text == "(":
            opened.append(token)
            if len(opened) > MAX_NESTING:
                token.fail(f"this term is nested deeper than the limit of {MAX_NESTING:,}")
        elif token.text == ")":
            if not opened:
                token.fail("this `)` closes nothing")
            opened.pop()
    if opened:
        opened[-1].fail("this `(` is never closed")
