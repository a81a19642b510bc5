"""The tokens and expressions of SMV and HyperLTL."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from hiddenprove.languages.lexer import Source
from hiddenprove.languages.typography import ARROWS
from hiddenprove.logic.diagnostics import InputError, Position

END = "the end of the file"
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


def tokens_of(text: str, file: str, spellings: Mapping[str, str]) -> list[SmvToken]:
    """With operators in their standard spelling, and `END` thrice, so that one can look ahead."""
    source = Source(text, Position(file, 1, 1))
    tokens = []
    for found in _TOKEN.finditer(text):
        word = spellings.get(found[0]) or _SYMBOLS.get(ARROWS.get(found[0], found[0]), found[0])
        if found.lastgroup != "blank":
            tokens.append(SmvToken(word, found.lastgroup, source, found.start()))
    if tokens and tokens[-1].kind == "unclosed":
        raise tokens[-1].error("this comment is never closed")
    return tokens + [SmvToken(END, None, source, len(text.rstrip()))] * 3
