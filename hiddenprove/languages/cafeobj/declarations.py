"""Declarations of sorts, operators and variables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from hiddenprove.languages.lexer import Cursor, Token, cut
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.names import (
    SortNames,
    operator_name,
    readings_of_name,
    refuse_open_string,
)
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import BOOL, OpDecl
from hiddenprove.logic.terms import Term, variable

from .statements import CafeStatement, is_colon
from .syntax import DIALECT

_FLAGS = {
    **dict.fromkeys(("assoc", "associative"), "assoc"),
    **dict.fromkeys(("comm", "commutative"), "comm"),
    **dict.fromkeys(("idem", "idempotent"), "idem"),
    **dict.fromkeys(("constr", "ctor", "constructor"), "constructor"),
    "memo": "memo",
    "coherent": "coherent",
}
_GROUPINGS = {"l-assoc": "left", "r-assoc": "right"}
_VALUED = ("id", "idr", "prec", "precedence", "strat", "strategy", "metadata")
_ATTRIBUTES = (*_FLAGS, *_GROUPINGS, *_VALUED, "demod")
_MAX_PRECEDENCE = 127


@dataclass(frozen=True)
class CafeOperator:
    """A declaration as written. With `rules_only` (`idr:`), matching ignores the identity."""

    declaration: OpDecl
    token: Token
    identity: tuple[Token, ...] = ()
    rules_only: bool = False


def declare_sorts(statement: CafeStatement, draft: Draft) -> None:
    """A name that already stands for a sort declares nothing new."""
    hidden = statement.keyword.text == "*"
    tokens = statement.tokens()
    chains: list[list[list[Token]]] = [[[]]]
    for token in tokens[1:-2] if hidden else tokens[:-1]:
        if token.text in (",", ";"):
            chains.append([[]])
        elif token.text == "<":
            chains[-1].append([])
        elif not draft.sort_names.find(token.text):
            if readings_of_name(token.text.replace("$", "")) or token.text[0] in '?()[]{}"':
                draft.sort_names.resolve(token)
            draft.add_sort(token.text, hidden)
        if token.text not in (",", ";", "<"):
            chains[-1][-1].append(token)
    for chain in chains:
        if len(chain) > 1 and not all(chain):
            statement.keyword.fail("expected a sort on each side of `<`")
        for lowers, uppers in pairwise(chain):
            for lower, upper in ((lower, upper) for lower in lowers for upper in uppers):
                resolve = draft.sort_names.resolve
                if not resolve(lower) <= resolve(upper):
                    draft.add_subsort(resolve(lower), resolve(upper), lower)


def read_variables(statement: CafeStatement, sorts: SortNames) -> dict[str, Term]:
    *names, _, sort_name = cut(statement.tokens(), ":")
    sort = sorts.resolve(sort_name)
    if not names:
        statement.keyword.fail("expected the name of a variable")
    return {name.text: variable(name.text, sort) for name in names if name.text != ","}


def read_operators(statement: CafeStatement, sorts: SortNames) -> list[CafeOperator]:
    """Leaves out a `_=_` that has equality's rank, since every module has that already."""
    keyword = statement.keyword
    written_names, colon, written_rank = _at_colon(statement)
    cursor = Cursor(cut(written_rank, "->"), colon)
    arguments = [sorts.resolve(token) for token in cursor.until("->", "{")]
    result = BOOL
    if "d" not in keyword.text:
        cursor.expect("->")
        result = sorts.resolve(cursor.take("the result sort")).declaration
    declared = tuple(sort.declaration for sort in arguments)
    behavioural = keyword.text[0] == "b" and any(sort.hidden for sort in arguments)
    shape = CafeOperator(OpDecl("", declared, result, behavioural=behavioural), keyword)
    if cursor.accept("{"):
        shape = _with_attributes(shape, cursor.until("}"))
        cursor.expect("}")
    cursor.finish()
    names = _names(written_names) if keyword.text.endswith("s") else [written_names]
    if not written_names:
        keyword.fail("expected the name of an operator")
    operators = [_named(shape, name) for name in names]
    if result == BOOL and len(arguments) == 2 and arguments[0].kind is arguments[1].kind:
        return [operator for operator in operators if operator.declaration.name != "_=_"]
    return operators


def _at_colon(statement: CafeStatement) -> tuple[list[Token], Token, list[Token]]:
    tokens, depth = statement.tokens(), 0
    for place, (token, following) in enumerate(pairwise([*tokens, statement.keyword])):
        depth += (token.text == "(") - (token.text == ")")
        if not depth and is_colon(token.text, following.text):
            name, colon, rank = token.text.rpartition(":")
            tokens[place : place + 1] = token.pieces([name, colon, rank])
            at = place + bool(name)
            return tokens[:at], tokens[at], tokens[at + 1 :]
    statement.keyword.fail(f"expected `:` and a rank in this `{statement.keyword.text}`")


def _names(tokens: Sequence[Token]) -> list[list[Token]]:
    """In `ops`, a space ends a name unless it is in parentheses."""
    names: list[list[Token]] = []
    depth = 0
    for token in tokens:
        last = names[-1][-1] if names else None
        if last is None or (not depth and (last.text == ")" or not last.touches(token))):
            names.append([])
        names[-1].append(token)
        depth += (token.text == "(") - (token.text == ")")
    return names


def name_of(tokens: Sequence[Token]) -> str:
    """Parentheses round a place, as in `_(_)`, only group, so they are no part of the name."""
    return operator_name(tokens).replace("(_)", "_")


def _named(shape: CafeOperator, tokens: Sequence[Token]) -> CafeOperator:
    name, arity = name_of(tokens), len(shape.declaration.arguments)
    holes = name.count("_")
    if "(" in name or ")" in name or name == "_":
        tokens[0].fail(f"an operator named `{name}` is unsupported")
    if holes != arity and (name[0] == "_" or name[-1] == "_"):
        tokens[0].fail(f"`{name}` has {holes} places for arguments, but its rank has {arity}")
    refuse_open_string(name, tokens[0])
    if arity and not holes and len(DIALECT.lexer.words(name)) > 1:
        tokens[0].fail(f"`{name}` is several words, so it needs a `_` for each argument")
    return replace(shape, declaration=replace(shape.declaration, name=name), token=tokens[0])


def _with_attributes(operator: CafeOperator, tokens: Sequence[Token]) -> CafeOperator:
    words = [t for t in cut(tokens, "|".join(f"(?<=^{v}):" for v in _VALUED)) if t.text != ","]
    cursor = Cursor(words, operator.token)
    own = operator.declaration
    while cursor.peek():
        word = cursor.take("")
        if word.text in _VALUED:
            cursor.accept(":")
        if word.text in _FLAGS:
            own = replace(own, **{_FLAGS[word.text]: True})  # type: ignore[arg-type]
        elif word.text in _GROUPINGS:
            own = replace(own, grouping=_GROUPINGS[word.text])
        elif word.text in ("id", "idr"):
            first = [cursor.take("a constant")] if cursor.peek() != "(" else []
            identity = (*first, *cursor.until(*_ATTRIBUTES))
            operator = replace(operator, identity=identity, rules_only=word.text == "idr")
        elif word.text.startswith("prec") and word.text in _VALUED:
            own = replace(own, precedence=_number(cursor.take("a number"), _MAX_PRECEDENCE))
        elif word.text in ("strat", "strategy"):
            cursor.expect("(")
            steps = [_number(step, len(own.arguments)) for step in cursor.until(")")]
            cursor.expect(")")
            own = replace(own, strategy=tuple(steps))
        elif word.text == "metadata":
            cursor.take("a string")
        elif word.text != "demod":
            word.fail(unknown("attribute", word.text, _ATTRIBUTES))
    return replace(operator, declaration=own)


def _number(token: Token, most: int) -> int:
    """A negative number, in a strategy, marks an argument that is left unevaluated."""
    if not re.fullmatch("-?[0-9]{1,3}", token.text) or abs(int(token.text)) > most:
        token.fail(f"expected a number from 0 to {most}, not `{token.text}`")
    return int(token.text)
