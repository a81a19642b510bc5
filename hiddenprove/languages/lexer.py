"""Tokens, and the lexer core of the languages whose words are separated by spaces."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, NoReturn

from hiddenprove.logic.diagnostics import InputError, Position

STRING = r'"(?:[^"\\\n]|\\.)*"'
OPENERS, CLOSERS = frozenset("([{"), frozenset(")]}")
_COMMENT = re.compile(rf"{STRING}|(?<![^\s()\[\]{{}},.])(?:--|\*\*(?![^\s*>]))[^\n]*")


def strip_comments(text: str) -> str:
    """Blank the `--` and `**` comments. Everything else keeps its line and column."""
    return _COMMENT.sub(lambda found: found[0] if found[0][0] == '"' else " " * len(found[0]), text)


def code_only(text: str, file: str) -> str:
    return strip_comments(text)


class Source:
    """Text, and the place of its first character."""

    def __init__(self, text: str, origin: Position) -> None:
        self.text = text
        self.origin = origin

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def position(self, offset: int) -> Position:
        row = bisect_right(self._line_starts, offset) - 1
        margin = 1 if row else self.origin.column or 1
        column = offset - self._line_starts[row] + margin
        return Position(self.origin.file, (self.origin.line or 1) + row, column)


class Token(NamedTuple):
    """`text` is the standard spelling of `source.text[start:end]`."""

    text: str
    start: int
    end: int
    source: Source

    @property
    def position(self) -> Position:
        return self.source.position(self.start)

    def fail(self, message: str) -> NoReturn:
        raise InputError(message, self.position)

    def touches(self, following: Token) -> bool:
        return self.end == following.start

    def pieces(self, texts: Iterable[str]) -> list[Token]:
        """This token cut into `texts`, which add up to it."""
        start, pieces = self.start, []
        for text in filter(None, texts):
            pieces.append(Token(text, start, min(start + len(text), self.end), self.source))
            start = pieces[-1].end
        return pieces


class Lexer:
    """`pattern` matches one token. `spellings` gives the standard text of typographic symbols."""

    def __init__(self, pattern: str, spellings: Mapping[str, str]) -> None:
        self._pattern = re.compile(pattern)
        self._spellings = spellings

    def tokens(self, source: Source) -> list[Token]:
        spelling = self._spellings.get
        return [
            Token(spelling(found[0], found[0]), found.start(), found.end(), source)
            for found in self._pattern.finditer(source.text)
        ]

    def words(self, text: str) -> list[str]:
        return [self._spellings.get(word, word) for word in self._pattern.findall(text)]


def written(tokens: Sequence[Token]) -> str:
    """The tokens as they were written, on one line and cut short for a message."""
    text = " ".join(tokens[0].source.text[tokens[0].start : tokens[-1].end].split())
    return text if len(text) <= 80 else f"{text[:77]}..."


def cut(tokens: Iterable[Token], separators: str) -> list[Token]:
    """Cut words around each match of the pattern `separators`."""
    return [piece for t in tokens for piece in t.pieces(re.split(f"({separators})", t.text))]


def outermost(tokens: Sequence[Token], *texts: str) -> list[int]:
    """Where any of `texts` stands outside all brackets."""
    depth, places = 0, []
    for place, token in enumerate(tokens):
        depth -= token.text in CLOSERS
        if depth <= 0 and token.text in texts:
            places.append(place)
        depth += token.text in OPENERS
    return places


def condition_starts(tokens: Sequence[Token], most: int) -> list[int]:
    """Where a sentence's condition may begin: at the outermost `if`s that no `fi` closes."""
    starts: list[int] = []
    for place in outermost(tokens, "if", "fi"):
        if tokens[place].text == "if":
            starts.append(place)
        elif starts:
            starts.pop()
    return [place for place in starts[:most] if place]


class Cursor:
    """Reads tokens from left to right. `before` takes the blame if there are none."""

    def __init__(self, tokens: Sequence[Token], before: Token) -> None:
        self._tokens = tokens
        self._next = 0
        self.last = before

    def peek(self, ahead: int = 0) -> str:
        place = self._next + ahead
        return self._tokens[place].text if place < len(self._tokens) else ""

    def take(self, expected: str) -> Token:
        if not self.peek():
            self.last.fail(f"expected {expected} after `{self.last.text}`")
        self.last = self._tokens[self._next]
        self._next += 1
        return self.last

    def accept(self, *texts: str) -> bool:
        return self.peek() in texts and bool(self.take(""))

    def expect(self, text: str) -> None:
        if self.take(f"`{text}`").text != text:
            self.last.fail(f"expected `{text}`, not `{self.last.text}`")

    def name(self, expected: str) -> Token:
        if not any(map(str.isalnum, self.take(expected).text)):
            self.last.fail(f"expected {expected}, not `{self.last.text}`")
        return self.last

    def until(self, *texts: str) -> list[Token]:
        """The tokens before the first of `texts` outside brackets, or before the end."""
        depth, taken = 0, []
        while self.peek() and (depth > 0 or self.peek() not in texts):
            taken.append(self.take(""))
            depth += (self.last.text in OPENERS) - (self.last.text in CLOSERS)
        return taken

    def finish(self) -> None:
        if self.peek():
            self.take("").fail(f"unexpected `{self.last.text}`")
