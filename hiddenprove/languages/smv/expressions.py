"""Tokens and expressions. SMV and HyperLTL differ only in their tables of operators."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from hiddenprove.languages.lexer import Source
from hiddenprove.languages.source import MAX_DIGITS
from hiddenprove.languages.typography import ARROWS
from hiddenprove.logic.diagnostics import InputError, Position

Item = TypeVar("Item")
END = "the end of the file"
_MAX_NESTING = 1_000
_TOKEN = re.compile(
    r"""(?P<blank>\s+|--[^\n]*|/--.*?--/)
      | (?P<unclosed>/--.*)
      | (?P<name>[A-Za-z_](?:[\w$\#]|-(?=\w))*)
      | (?P<number>[0-9]\w*)
      | <-> | <=> | -> | => | := | \.\. | [<>!=]= | && | \|\| | /\\ | \\/ | << | >> | ::
      | \#include | "[^"\n]*" | .""",
    re.X | re.S,
)
_SYMBOLS = {
    "¬": "!", "∧": "&", "∨": "|", "→": "->", "⇒": "->", "↔": "<->", "⇔": "<->", "≠": "!=",
    "≤": "<=", "≥": ">=", "≔": ":=", "∈": "in", "∪": "union", "…": "..",
}  # fmt: skip


def code_only(text: str, file: str) -> str:
    return _TOKEN.sub(lambda t: re.sub(r"[^\n]", " ", t[0]) if t["blank"] else t[0], text)


class SmvToken(NamedTuple):
    text: str
    kind: str | None  # `name`, `number`, or `None` for a symbol
    source: Source
    offset: int

    @property
    def position(self) -> Position:
        return self.source.position(self.offset)

    def error(self, message: str) -> InputError:
        return InputError(message, self.position)


class SmvExpression(NamedTuple):
    """`operator` is an operator's standard spelling, or one of `name`, `number`, `boolean`,
    `symbol`, `field` (a name after a dot) and `index`. The first five have a `text`."""

    operator: str
    parts: tuple[SmvExpression, ...]
    token: SmvToken
    text: str = ""


class Parser:
    """`levels` gives how tightly each infix operator binds; `spellings` maps other spellings."""

    levels: Mapping[str, int]
    spellings: Mapping[str, str]
    right_associative: frozenset[str]

    def __init__(self, text: str, file: str) -> None:
        source = Source(text, Position(file, 1, 1))
        self.tokens = [
            SmvToken(self._standard(found[0]), found.lastgroup, source, found.start())
            for found in _TOKEN.finditer(text)
            if found.lastgroup != "blank"
        ]
        if self.tokens and self.tokens[-1].kind == "unclosed":
            raise self.tokens[-1].error("this comment is never closed")
        self.tokens += [SmvToken(END, None, source, len(text.rstrip()))] * 3
        self.place = 0
        self._depth = 0

    def _standard(self, text: str) -> str:
        return self.spellings.get(text) or _SYMBOLS.get(ARROWS.get(text, text), text)

    def peek(self, ahead: int = 0) -> SmvToken:
        return self.tokens[self.place + ahead]

    def take(self) -> SmvToken:
        token = self.tokens[self.place]
        self.place += token.text != END
        return token

    def accept(self, text: str) -> bool:
        found = self.tokens[self.place].text == text
        self.place += found
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"`{text}`")

    def unexpected(self, expected: str) -> InputError:
        token = self.peek()
        found = END if token.text == END else f"`{token.text[:40]}`"
        return token.error(f"expected {expected}, found {found}")

    def name(self) -> SmvToken:
        if self.peek().kind != "name":
            raise self.unexpected("a name")
        return self.take()

    def listed(self, item: Callable[[], Item], closer: str) -> tuple[Item, ...]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        self.expect(closer)
        return tuple(items)

    def expression(self, above: int = 0) -> SmvExpression:
        outer = self._depth
        left = self.nested_operand()
        while (level := self.levels.get(self.peek().text, 0)) > above:
            self._descend()
            token = self.take()
            parts = [left]
            if token.text == "?":
                parts.append(self.expression())
                self.expect(":")
            parts.append(self.expression(level - (token.text in self.right_associative)))
            while token.text in ("&", "|") and self.accept(token.text):
                parts.append(self.expression(level))
            left = SmvExpression(token.text, tuple(parts), token)
        self._depth = outer
        return left

    def nested_operand(self) -> SmvExpression:
        self._descend()
        return self.operand()

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > _MAX_NESTING:
            raise self.peek().error(f"this is nested deeper than the limit of {_MAX_NESTING:,}")

    def operand(self) -> SmvExpression:
        token = self.peek()
        if token.kind == "number":
            if not re.fullmatch(f"[0-9]{{1,{MAX_DIGITS}}}", token.text):
                raise self.unexpected("a decimal integer")
            return SmvExpression("number", (), self.take(), str(int(token.text)))
        if token.text in ("TRUE", "FALSE"):
            return SmvExpression("boolean", (), self.take(), token.text)
        if token.kind == "name":
            return self.reference()
        if token.text in ("!", "-"):
            self.take()
            return SmvExpression(
                "!" if token.text == "!" else "negate", (self.nested_operand(),), token
            )
        if not self.accept("("):
            raise self.unexpected("an expression")
        inner = self.expression()
        self.expect(")")
        return inner

    def reference(self) -> SmvExpression:
        token = self.name()
        node = SmvExpression("name", (), token, token.text)
        while True:
            if self.accept("."):
                node = SmvExpression("field", (node,), token, self.name().text)
            elif self.accept("["):
                node = SmvExpression("index", (node, self.expression()), token)
                self.expect("]")
            else:
                return node


def binding_levels(*rows: str) -> dict[str, int]:
    """The rows list operators, the loosest first."""
    return {word: level for level, row in enumerate(rows, 1) for word in row.split()}
