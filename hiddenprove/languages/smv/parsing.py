"""Reads tokens by `smv.lark`, and turns the trees of expressions into `SmvExpression`."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hiddenprove.languages.grammars import load_grammar
from hiddenprove.languages.source import MAX_DIGITS
from hiddenprove.logic.diagnostics import InputError

from .expressions import END, SmvExpression, SmvToken

_GRAMMAR = Path(__file__).with_name("smv.lark")
_MAX_NESTING = 1_000
# What an error asks for: the first of these that the grammar could take.
_EXPECTED = {
    "NUMBER": "an expression",
    "FILE": "a file name in double quotes",
    **{text: f"`{text}`" for text in (")", "]", "}", ":=", ":", "of")},
    "VAR": "a section such as `VAR`, `ASSIGN` or `DEFINE`",
    ";": "`;`",
    "NAME": "a name",
    "MODULE": "`MODULE`",
    "forall": "`forall` or `exists`",
    "$END": "an operator or the end of the formula",
    **{text: f"`{text}`" for text in ("(", ".", "*")},
}

# The terminal that a language itself gives the token at a place, if it does.
Terminal = Callable[[Sequence[SmvToken], int], str | None]


class SmvLeaf(NamedTuple):
    type: str
    token: SmvToken


class SmvTree:
    def __init__(self, rule: str, children: list[SmvTree | SmvLeaf]) -> None:
        self.rule, self.children = rule, children

    @property
    def trees(self) -> list[SmvTree]:
        return [child for child in self.children if isinstance(child, SmvTree)]

    @property
    def tokens(self) -> list[SmvToken]:
        return [child.token for child in self.children if isinstance(child, SmvLeaf)]

    @property
    def names(self) -> list[SmvToken]:
        return [c.token for c in self.children if isinstance(c, SmvLeaf) and c.type == "NAME"]


def parse(
    start: str, tokens: Sequence[SmvToken], reserved: Collection[str], special: Terminal
) -> SmvTree:
    from lark import UnexpectedToken

    lark = load_grammar(
        _GRAMMAR,
        start=("program", "hyperformula"),
        lexer="basic",
        keep_all_tokens=True,
        tree_class=SmvTree,
    )
    literals = {terminal.pattern.value: terminal.name for terminal in lark.terminals}
    parser: Any = lark.parse_interactive(start=start)
    depth = 0
    for place, token in enumerate(tokens):
        possible = parser.choices()
        own = special(tokens, place)
        terminal = own if own in possible else literals.get(token.text, "")
        if token.text == END:
            terminal = "$END"
        elif token.kind and terminal not in possible and token.text not in reserved:
            terminal = token.kind.upper()
        try:
            tree: SmvTree = parser.feed_token(SmvLeaf(terminal or "", token))
        except UnexpectedToken:
            raise _unexpected(token, parser.accepts(), literals) from None
        if token.text == END:
            break
        depth += (token.text == "(") - (token.text == ")")
        _require_nesting(depth, token)
    return tree


def _unexpected(token: SmvToken, possible: set[str], literals: dict[str, str]) -> InputError:
    keys = (key for key in _EXPECTED if literals.get(key, key) in possible)
    found = END if token.text == END else f"`{token.text[:40]}`"
    return token.error(f"expected {_EXPECTED.get(next(keys, ''), 'more')}, found {found}")


def _require_nesting(depth: int, token: SmvToken) -> None:
    if depth > _MAX_NESTING:
        raise token.error(f"this is nested deeper than the limit of {_MAX_NESTING:,}")


def expression(tree: SmvTree, depth: int = 0) -> SmvExpression:
    token, trees = tree.tokens[0], tree.trees
    _require_nesting(depth, token)
    if tree.rule == "reference":
        return _reference(tree, depth)
    if tree.rule == "infix" and token.text in ("&", "|"):
        trees = _chain(tree)
    parts = tuple([expression(part, depth + 1) for part in trees])
    match tree.rule:
        case "number" if not re.fullmatch(f"[0-9]{{1,{MAX_DIGITS}}}", token.text):
            raise token.error(f"expected a decimal integer, found `{token.text[:40]}`")
        case "number":
            return SmvExpression("number", (), token, str(int(token.text)))
        case "call" if not parts:
            raise tree.tokens[-1].error("expected an expression, found `)`")
        case "boolean" | "call":
            return SmvExpression(str(tree.rule), parts, token, token.text)
        case "group":
            return parts[0]
        case "prefix":
            for operator in reversed(token.text):
                parts = (SmvExpression("negate" if operator == "-" else operator, parts, token),)
            return parts[0]
    return SmvExpression(token.text if tree.rule == "infix" else str(tree.rule), parts, token)


def _chain(tree: SmvTree) -> list[SmvTree]:
    """The operands of `a & b & c`, which may be far more than nesting allows."""
    sign, operands = tree.tokens[0].text, []
    while tree.rule == "infix" and tree.tokens[0].text == sign:
        tree, last = tree.trees
        operands.append(last)
    return [tree, *reversed(operands)]


def _reference(tree: SmvTree, depth: int) -> SmvExpression:
    token = tree.tokens[0]
    node = SmvExpression("name", (), token, token.text)
    for child in tree.children[1:]:
        if isinstance(child, SmvTree):
            node = SmvExpression("index", (node, expression(child, depth + 1)), token)
        elif child.type == "NAME":
            node = SmvExpression("field", (node,), token, child.token.text)
    return node
