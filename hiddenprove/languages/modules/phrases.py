"""Reading the parts of a module expression."""

from collections.abc import Callable, Collection

from hiddenprove.languages.lexer import Cursor, Token

from .module import Module

_MAX_DEPTH = 50


def require_nesting(depth: int, at: Token) -> None:
    if depth > _MAX_DEPTH:
        at.fail(f"modules are nested deeper than the limit of {_MAX_DEPTH}")


def read_summands(
    cursor: Cursor, depth: int, read: Callable[[Cursor, int], Module]
) -> list[Module]:
    """`A + B + ...`, inside `depth` other expressions."""
    require_nesting(depth, cursor.last)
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
