"""Cutting a `.proof` file into statements, by its lines and their indentation."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hiddenprove.languages.lexer import Source, Token, strip_comments
from hiddenprove.languages.proof.syntax import ASIDES
from hiddenprove.languages.statements import END, Lexeme, mark
from hiddenprove.logic.diagnostics import Position

from .syntax import STATEMENTS, STEPS

MAX_NESTING = 100
INDENT, DEDENT = "_INDENT", "_DEDENT"
MISALIGNED = "this step does not line up with the steps before it"
_TOP_LEVEL = (*STATEMENTS, "proof", "qed")
_TOKEN = re.compile(r"[^\s,:]+|:=|\S")
_FILE = re.compile(r'"[^"\n]+"|[^\s"]+|\S')


class _Line(NamedTuple):
    whole: Token
    keyword: str
    column: int


def statements(text: str, file: str, in_proof: bool = False) -> Iterator[list[Token | Lexeme]]:
    """With `in_proof`, the text is what stands between `proof` and `qed`."""
    lines = _lines(text, file)[::-1]
    margins: list[int] = []
    opened: Token | None = None
    name = ""
    while lines:
        taken = [first := lines.pop()]
        if first.keyword in _TOP_LEVEL:
            yield [mark(DEDENT, first.whole) for _ in margins[1:]]
            margins = []
            if opened and first.keyword != "qed":
                break
        elif opened or in_proof:
            yield list(_indentation(first, margins))
        while lines and _continues(taken, lines[-1]):
            taken.append(lines.pop())
        words = tokens(first.whole._replace(end=taken[-1].whole.end), first.keyword)
        yield [*words, mark(END, words[-1])]
        if first.keyword in ("theorem", "lemma"):
            name = words[1].text
        elif first.keyword in ("proof", "qed"):
            opened = first.whole if first.keyword == "proof" else None
    if opened:
        opened.fail(f"the proof of {name} has no `qed`")
    yield [mark(DEDENT, first.whole) for _ in margins[1:]]


def tokens(whole: Token, keyword: str = "") -> list[Token]:
    """The tokens of a statement, less its closing period. Names of files may hold `,` and `:`."""
    source, start, end = whole.source, whole.start, whole.end
    if keyword and end - start > 1 and source.text[end - 1] == ".":
        end -= 1
    files = (source.text.find(":", start, end) + 1 if keyword == "explore" else 0) or end
    found = *_TOKEN.finditer(source.text, start, files), *_FILE.finditer(source.text, files, end)
    return [Token(match[0], *match.span(), source) for match in found]


def _lines(text: str, file: str) -> list[_Line]:
    # The column of a line is its indentation, so tabs there must count as they look.
    plain = (
        re.sub(r"^\s+", lambda blank: " " * len(blank[0].expandtabs(4)), line.rstrip())
        for line in strip_comments(text).split("\n")
    )
    source = Source("\n".join(plain), Position(file, 1, 1))
    wholes = [Token(m[0], *m.span(), source) for m in re.finditer(r"\S.*", source.text)]
    words = (whole.text.split(maxsplit=1)[0] for whole in wholes)
    return [
        _Line(whole, word.rstrip(".") or word, whole.position.column)
        for whole, word in zip(wholes, words, strict=True)
    ]


def _indentation(step: _Line, margins: list[int]) -> Iterator[Lexeme]:
    """`margins` holds the column of each block that is open."""
    if not margins or step.column > margins[-1]:
        if len(margins) > MAX_NESTING:
            step.whole.fail(f"cases are nested more than {MAX_NESTING} deep")
        if margins:
            yield mark(INDENT, step.whole)
        margins.append(step.column)
    if step.column not in margins:
        step.whole.fail(MISALIGNED)
    while step.column < margins[-1]:
        margins.pop()
        yield mark(DEDENT, step.whole)


def _continues(taken: list[_Line], following: _Line) -> bool:
    keyword, last = taken[0].keyword, taken[-1].whole.text
    indented = following.column > taken[0].column
    if keyword == "explore":
        return indented
    if following.keyword in _TOP_LEVEL:
        return False
    if keyword in ("theorem", "lemma"):
        if last.endswith(".") and following.keyword in STEPS:
            following.whole.fail("proof steps stand between `proof` and `qed`")
        return True
    ended = keyword in (*_TOP_LEVEL, "case") or (keyword in ASIDES and f" {last}".endswith(" ."))
    return indented and not ended and following.keyword not in STEPS
