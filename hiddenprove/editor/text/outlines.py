"""The names in one text, and which of them declare something."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

from hiddenprove.languages.cafeobj import keywords as cafeobj
from hiddenprove.languages.lexer import Token
from hiddenprove.languages.spec import statements as spec

from .clauses import PROOF, SPEC, Clause, clauses, code_of, language_of

_HEADERS = (*spec.HEADERS, *cafeobj.MODULES, "view", "make")
_THEOREMS = ("theorem", "lemma", "explore")
_PUNCTUATION = frozenset("()[]{},.:$")
_OF_MODULES = (*cafeobj.IMPORTS, "open", "select")


class Kind(Enum):
    """Each has the name that the protocol gives to its semantic token."""

    KEYWORD = "keyword"
    COMMENT = "comment"
    STRING = "string"
    NUMBER = "number"
    MODULE = "namespace"
    SORT = "type"
    OPERATOR = "function"
    VARIABLE = "variable"
    THEOREM = "macro"


@dataclass(frozen=True, eq=False)
class Word:
    """Only a declaration can tell the `kind` of a name in a term.

    `scope` is the module that it stands in. A variable of a binder is known in its `block` alone:
    the number of its clause, or in a proof that of its theorem.
    """

    token: Token
    clause: Clause
    scope: str
    block: int
    kind: Kind | None = None
    declares: bool = False
    is_local: bool = False

    @property
    def text(self) -> str:
        return self.token.text

    @property
    def module(self) -> str:
        """In a passage, the one that it opens."""
        return self.scope.partition(" ")[0]


@dataclass
class Outline:
    """`imports` has the modules that each scope names. A passage is a scope of its own."""

    path: Path
    words: list[Word] = field(default_factory=list)
    comments: list[tuple[int, int]] = field(default_factory=list)
    clauses: list[Clause] = field(default_factory=list)
    loads: list[Word] = field(default_factory=list)
    imports: dict[str, list[str]] = field(default_factory=dict)

    def word_at(self, offset: int) -> Word | None:
        touched = (word for word in self.words if word.token.start <= offset <= word.token.end)
        return min(touched, key=lambda word: word.token.end == offset, default=None)


def outline(text: str, path: Path) -> Outline:
    """`text` is as a reader has it."""
    language, found = language_of(path), Outline(path)
    if language is None:
        return found
    code, scope, block = code_of(text, language), "", 0
    found.comments = list(_comments(text, code))
    found.clauses = list(clauses(code, path, language))
    for number, clause in enumerate(found.clauses):
        keyword, texts = clause[0].text, [token.text for token in clause]
        block = number if language is not PROOF or keyword in _THEOREMS else block
        if keyword in _HEADERS and clause[1:]:
            scope = texts[1]
        elif keyword in ("open", "select"):
            scope = f"{''.join(texts[1:2])} {number}"
        elif language is PROOF and keyword in _THEOREMS:
            scope = "".join(texts[3:4])
        if keyword in cafeobj.INPUTS and (language is not SPEC or keyword == "load") and clause[1:]:
            found.words += [Word(clause[0], clause, scope, block, Kind.KEYWORD)]
            found.loads += [Word(_file_name(clause), clause, scope, block, Kind.STRING)]
            found.words += found.loads[-1:]
            continue
        for place in range(len(clause)):
            found.words += _words(clause, place, scope, block, keyword in language.openers)
        if keyword in (*_HEADERS, *_OF_MODULES):
            found.imports.setdefault(scope, []).extend(texts[1:])
    return found


def _comments(text: str, code: str) -> Iterator[tuple[int, int]]:
    """The part of each line that is blank in `code` alone."""
    start = 0
    for line, kept in zip(text.split("\n"), code.split("\n"), strict=False):
        pairs = enumerate(zip(line, kept, strict=False)) if line != kept else ()
        if blanked := [place for place, (one, other) in pairs if one != other]:
            yield start + blanked[0], start + blanked[-1] + 1
        start += len(line) + 1


def _file_name(clause: Clause) -> Token:
    source, start = clause[1].source, clause[1].start
    written = source.text[start:].partition("\n")[0].rstrip().removesuffix(" .")
    return Token(written.strip('"'), start, start + len(written), source)


def _words(clause: Clause, place: int, scope: str, block: int, is_known: bool) -> Iterator[Word]:
    token = clause[place]
    kind, declares = _role(clause, place) if place else (Kind.KEYWORD if is_known else None, False)
    is_symbol = not any(map(str.isalnum, token.text))
    if token.text in _PUNCTUATION or (is_symbol and kind not in (None, Kind.OPERATOR)):
        return
    is_local = declares and kind is Kind.VARIABLE and clause[0].text not in spec.VARIABLES
    is_mixfix = declares and kind is Kind.OPERATOR
    for piece in token.pieces(re.split("(_)", token.text)) if is_mixfix else [token]:
        if piece.text != "_":
            yield Word(piece, clause, scope, block, kind, declares, is_local)


def _role(clause: Clause, place: int) -> tuple[Kind | None, bool]:
    """The kind of a word, and whether it declares one."""
    keyword, text = clause[0].text, clause[place].text
    before = [token.text for token in clause[:place]]
    after = [token.text for token in clause[place + 1 : place + 2]]
    if text[0] == '"' or text.isdigit():
        return Kind.STRING if text[0] == '"' else Kind.NUMBER, False
    if keyword in _HEADERS or keyword in _OF_MODULES:
        return (Kind.MODULE, True) if keyword in _HEADERS and place == 1 else (None, False)
    if keyword in (*spec.SORTS, "state") or (keyword == "data" and place == 1):
        return (Kind.KEYWORD, False) if text in spec.SORTS else (Kind.SORT, True)
    if keyword == "data":
        return (Kind.OPERATOR, True) if before[-1] in ("=", "|") else (Kind.SORT, False)
    if keyword in cafeobj.OPERATORS or keyword in spec.VARIABLES:
        if ":" not in before:
            return Kind.VARIABLE if keyword in spec.VARIABLES else Kind.OPERATOR, True
        return None, False
    if place == 1 and keyword in (*_THEOREMS, "have"):
        return Kind.THEOREM, True
    if before[1:] == ["["] and after == ["]"]:
        return Kind.THEOREM, True  # the label of an axiom
    if keyword in (*spec.ACTIONS, "observe") and before[-1] in ("action", "observe"):
        return Kind.OPERATOR, True
    if before[2:] == ["in"] and keyword in _THEOREMS:
        return Kind.MODULE, False
    if after == [":"] and text.replace("-", "").isidentifier() and before[-1:] != ["in"]:
        return Kind.VARIABLE, True
    return None, False
