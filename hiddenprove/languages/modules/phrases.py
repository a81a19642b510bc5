"""The parts of a module expression that `.spec` and CafeOBJ write alike."""

from collections.abc import Callable, Collection

from hiddenprove.languages.lexer import Cursor, Token

from .module import Module

_MAX_DEPTH = 50


def read_summands(
    cursor: Cursor, depth: int, read: Callable[[Cursor, int], Module]
) -> list[Module]:
    """`A + B + ...`, inside `depth` other expressions."""
    if depth > _MAX_DEPTH:
        cursor.last.fail(f"modules are nested deeper than the limit of {_MAX_DEPTH}")
    summands = [read(cursor, depth)]
    while cursor.accept("+"):
        summands.append(read(cursor, depth))
    return summands


def read_entries(cursor: Cursor, keywords: Collection[str]) -> list[list[Token]]:
    """`{sort A -> B, op f -> g}`, cut before each keyword."""
    cursor.expect("{")
    entries: list[list[Token]] = []
    for token in cursor.until("}"):
        if token.text in keywords:
            entries.append([])
        elif not entries:
            token.fail(f"expected `sort` or `op`, not `{token.text}`")
        entries[-1].append(token)
    cursor.expect("}")
    return entries
