"""The comments of CafeOBJ and of CafeInMaude."""

import re

from hiddenprove.languages.lexer import Source
from hiddenprove.logic.diagnostics import Position

from .syntax import STRING

_START = re.compile(
    rf"(?=[-*\"#])(?<![^\s()\[\]{{}},;.])(?:{STRING}|(?P<block>(?:---|\*\*\*)\(|#\|)|(?:--|\*\*)(?!_).*)"
)
_PARENTHESIS = re.compile(r"[()]")
_VISIBLE = re.compile(r"[^\n]")


class CafeSource(Source):
    """`text` has its comments blanked. One that never ends is left for the scanner to report."""

    def __init__(self, original: str, origin: Position) -> None:
        super().__init__(_blanked(original), origin)
        self.original = original


def _blanked(text: str) -> str:
    pieces, done = [], 0
    while found := _START.search(text, done):
        start, end = found.span()
        if found["block"]:
            end = _block_end(text, end, found["block"])
            if not end:
                break
            pieces += [text[done:start], _VISIBLE.sub(" ", text[start:end])]
        else:
            pieces += [text[done:start], found[0] if text[start] == '"' else " " * (end - start)]
        done = end
    return "".join([*pieces, text[done:]])


def _block_end(text: str, start: int, opener: str) -> int:
    """0 if the comment is never closed."""
    if opener == "#|":
        closer = text.find("|#", start)
        return closer + 2 if closer >= 0 else 0
    depth = 1
    for found in _PARENTHESIS.finditer(text, start):
        depth += 1 if found[0] == "(" else -1
        if not depth:
            return found.end()
    return 0
