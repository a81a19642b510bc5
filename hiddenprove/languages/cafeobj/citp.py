"""Reading the commands of CITP, CafeOBJ's inductive prover. Terms stay as words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from hiddenprove.languages.lexer import Cursor, Token, outermost

from . import keywords
from .statements import CafeStatement

SPLITS = (":ctf", ":ctf-", ":csp", ":csp-")
INSTANCES = (":init", ":init!", ":imp", ":imply")
SHOWS = (":show", ":sh", ":describe", ":desc", *sorted(keywords.SHOWS))
# They steer CITP's search or its output. Every case here gets the full search.
STEERING = (
    ":select", ":roll", ":set", ":verbose", ":spoiler", ":normalize", ":order",
    ":cp", ":equation", ":rule", ":backward",
)  # fmt: skip
_WORDS = (
    *SPLITS, *INSTANCES, *STEERING, ":show", ":describe", ":goal", ":ind", ":apply", ":auto",
    ":def", ":define", ":use", ":embed", ":reset",
)  # fmt: skip
_CLOSER = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Splitting:
    """`:ctf [TERM .]` has a `term`; the other splits have `sentences`."""

    term: Sequence[Token] = ()
    sentences: Sequence[CafeStatement] = ()


@dataclass(frozen=True)
class Instantiation:
    """`source` is a label or a sentence. `values` pairs variables with terms."""

    source: Token | CafeStatement
    values: Sequence[tuple[Token, Sequence[Token]]]
    alias: str = ""


@dataclass(frozen=True)
class Inducting:
    variables: Sequence[Token]


@dataclass(frozen=True)
class Embedding:
    labels: Sequence[Token]
    attributes: Sequence[Token]
    name: Token
    existing: bool


# A token names a built-in tactic, or one from `:def`.
Tactic = Splitting | Instantiation | Inducting | Token


def commands(statement: CafeStatement) -> Iterator[Cursor]:
    """The commands of one line. Each cursor has its keyword as `last`."""
    tokens = [statement.keyword, *statement.tokens()]
    starts = [at for at in outermost(tokens, *_WORDS) if at and tokens[at - 1].text != "="]
    for start, end in pairwise([0, *starts, len(tokens)]):
        yield Cursor(_without_period(tokens[start + 1 : end]), tokens[start])


def read_sentences(cursor: Cursor) -> list[CafeStatement]:
    return _sentences(_bracketed(cursor, "{"), cursor.last)


def read_labels(cursor: Cursor) -> list[Token]:
    return [token for token in _bracketed(cursor, "(", "[") if token.text != ","]


def read_application(cursor: Cursor) -> list[Tactic]:
    """The name of a subgoal may stand before or after the tactics, and is not needed."""
    if cursor.accept("to"):
        cursor.take("a goal")
        cursor.accept(":")
    tactics: list[Tactic] = [*_bracketed(cursor, "(")]
    if cursor.accept("to"):
        cursor.take("a goal")
    return tactics


def read_definition(cursor: Cursor) -> tuple[Token, list[Tactic]]:
    name = cursor.take("a name")
    cursor.expect("=")
    if cursor.peek() == "(":
        return name, [*_bracketed(cursor, "(")]
    cursor.take("a tactic")
    return name, [read_tactic(cursor)]


def read_tactic(cursor: Cursor) -> Tactic:
    """The command whose keyword was read last."""
    keyword = cursor.last
    if keyword.text in INSTANCES:
        return _instantiation(cursor)
    if keyword.text == ":ind":
        if cursor.peek() == "{":
            # The kernel generates the cases, so the script's own patterns are not needed.
            cursor = Cursor(_bracketed(cursor, "{"), keyword)
        cursor.expect("on")
        return Inducting(_without_period(_bracketed(cursor, "(")))
    if keyword.text not in SPLITS:
        keyword.fail("expected `:ctf`, `:csp`, `:init`, `:imp`, `:ind` or tactics in parentheses")
    if cursor.peek() == "[":
        return Splitting(_without_period(_bracketed(cursor, "[")))
    return Splitting(sentences=read_sentences(cursor))


def read_embedding(cursor: Cursor) -> Embedding:
    labels = read_labels(cursor)
    attributes = _bracketed(cursor, "{") if cursor.peek() == "{" else []
    way = cursor.take("`as` or `into`")
    if way.text not in ("as", "into"):
        way.fail(f"expected `as` or `into`, not `{way.text}`")
    return Embedding(labels, attributes, cursor.name("a module"), way.text == "into")


def _instantiation(cursor: Cursor) -> Instantiation:
    alias = cursor.take("a name").text if cursor.accept("as") else ""
    inline = cursor.peek() == "("
    inner = _bracketed(cursor, "[", "(")
    source = _sentences(inner, cursor.last)[0] if inline else inner[0]
    if not (cursor.accept("by") or cursor.peek() == "{"):
        return Instantiation(source, (), alias)
    tokens = _bracketed(cursor, "{", empty=True)
    # A semicolon may also be an operator within a value.
    arrows = [at for at in outermost(tokens, "<-") if at < 2 or tokens[at - 2].text == ";"]
    if tokens and arrows[:1] != [1]:
        tokens[0].fail("expected `VARIABLE <- TERM ;`")
    values = []
    for at, following in pairwise([*arrows, len(tokens) + 1]):
        value = tokens[at + 1 : following - 1]
        value = value[:-1] if value and value[-1].text == ";" else value
        if not value:
            tokens[at].fail("expected a term after `<-`")
        values.append((tokens[at - 1], value))
    return Instantiation(source, values, alias)


def _bracketed(cursor: Cursor, *openers: str, empty: bool = False) -> list[Token]:
    opener = cursor.take(f"`{openers[0]}`")
    if opener.text not in openers:
        opener.fail(f"expected `{openers[0]}`, not `{opener.text}`")
    inner = cursor.until(_CLOSER[opener.text])
    cursor.expect(_CLOSER[opener.text])
    if not (empty or _without_period(inner)):
        opener.fail("these brackets are empty")
    return inner


def _without_period(tokens: list[Token]) -> list[Token]:
    return tokens[:-1] if tokens and tokens[-1].text == "." else tokens


def _sentences(tokens: list[Token], closer: Token) -> list[CafeStatement]:
    if tokens[0].text not in keywords.AXIOMS:
        tokens[0].fail(f"expected `eq` or `ceq`, not `{tokens[0].text}`")
    starts = [at for at in outermost(tokens, *keywords.AXIOMS) if at and tokens[at - 1].text == "."]
    found = []
    for start, end in pairwise([0, *starts, len(tokens)]):
        words = _without_period(tokens[start:end])
        found.append(CafeStatement(words[0], closer.source.text[words[0].end : words[-1].end]))
    return found
