"""Cuts the text of a sentence or a step at words that stand outside all brackets."""

from __future__ import annotations

import re
from dataclasses import replace

from hiddenprove.logic.diagnostics import InputError

from .notation import Fragment


def part(whole: Fragment, start: int, end: int | None = None) -> Fragment:
    """Without the blanks at its ends, and with its own position."""
    text, at = whole.text[start:end], whole.position
    before = whole.text[: start + len(text) - len(text.lstrip())]
    rows = before.count("\n")
    column = len(before) - before.rfind("\n") + (0 if rows else at.column - 1)
    return Fragment(
        text.strip(), replace(at, line=at.line + rows, column=column) if at.line else at
    )


def pieces(whole: Fragment, separator: str) -> list[Fragment]:
    """`separator` is a regular expression."""
    found, start = [], 0
    for match in re.finditer(separator, whole.text):
        before = whole.text[: match.start()]
        if sum(map(before.count, "([{")) == sum(map(before.count, ")]}")):
            found.append(part(whole, start, match.start()))
            start = match.end()
    return [*found, part(whole, start)]


def cut(whole: Fragment, word: str) -> tuple[Fragment, Fragment | None]:
    """What stands before and after the word, which may stand there once at most."""
    first, *rest = pieces(whole, rf"(?<!\S){word}(?!\S)")
    if rest[1:]:
        raise InputError(f"`{word}` may stand here only once", rest[1].position)
    return first, next(iter(rest), None)
