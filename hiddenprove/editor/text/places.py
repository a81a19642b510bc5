"""Between the readers' positions and an editor's.

A reader counts characters from 1, in a text whose pasted symbols are respelled. An editor counts
code units from 0, in the text as it is.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from difflib import SequenceMatcher
from pathlib import Path

from hiddenprove.languages.cafeobj.comments import CafeSource
from hiddenprove.languages.lexer import Source
from hiddenprove.languages.source import plain_text
from hiddenprove.logic.diagnostics import Position

CAFEOBJ = (".cafe", ".mod")
Place = tuple[int, int]  # a line and a column
_MARK = "\ufeff"


def as_read(text: str, path: Path) -> str:
    plain = plain_text(text.removeprefix(_MARK))
    is_cafeobj = path.suffix.lower() in CAFEOBJ
    return CafeSource(plain, Position(str(path)), set()).original if is_cafeobj else plain


class Places:
    """`units` gives the length of a string as the editor counts it."""

    def __init__(self, text: str, path: Path, units: Callable[[str], int]) -> None:
        self.read, self._units = as_read(text, path), units
        self.lines, self._source = self.read.split("\n"), Source(self.read, Position(str(path)))
        # For each line as read: its row in the editor, what precedes it there, and its text.
        self._origins: list[tuple[int, str, str]] = []
        for row, line in enumerate(re.split("\r\n|\r|\n", text)):
            start = 0
            for part in re.split("[\u2028\u2029]", line):
                self._origins.append((row, line[:start], part))
                start += len(part) + 1

    def in_editor(self, line: int, column: int) -> Place:
        index = min(max(line - 1, 0), len(self.lines) - 1)
        row, before, text = self._origins[index]
        offset = _corresponding(self.lines[index], text, max(column - 1, 0))
        return row, self._units(before + text[:offset])

    def from_editor(self, row: int, units: int) -> Place:
        fitting = (
            index
            for index, (own, before, _) in enumerate(self._origins)
            if own == row and self._units(before) <= units
        )
        index = max(fitting, default=len(self.lines) - 1)
        _, before, text = self._origins[index]
        left, offset = units - self._units(before), 0
        while offset < len(text) and (left := left - self._units(text[offset])) >= 0:
            offset += 1
        return index + 1, _corresponding(text, self.lines[index], offset) + 1

    def of_offset(self, offset: int) -> Place:
        """The editor's place for this offset in the text as read."""
        position = self._source.position(offset)
        return self.in_editor(position.line, position.column)


def _corresponding(source: str, target: str, offset: int) -> int:
    """The offset in another spelling of a line."""
    if source == target:
        return min(offset, len(target))
    for _, start, end, first, last in SequenceMatcher(None, source, target, False).get_opcodes():
        if start <= offset < end:
            return min(first + offset - start, last)
    return len(target)
