"""Cuts a text into clauses, each from one keyword to the next.

The readers stop at the first fault, and most texts in an editor have one. This knows only their
words and keywords.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from hiddenprove.languages.cafeobj import keywords as cafeobj
from hiddenprove.languages.cafeobj.comments import CafeSource
from hiddenprove.languages.cafeobj.syntax import LEXER as CAFEOBJ_LEXER
from hiddenprove.languages.lexer import Source, Token, strip_comments
from hiddenprove.languages.proof.syntax import STATEMENTS, STEPS
from hiddenprove.languages.spec import statements as spec
from hiddenprove.languages.spec.syntax import LEXER
from hiddenprove.logic.diagnostics import Position

from .places import CAFEOBJ

Clause = Sequence[Token]
_OF_TERMS = ("if", "then", "else", "fi", "not", "and", "or", "xor", "implies", "forall", "exists")
_OF_DECLARATIONS = ("ctor", "constr", "assoc", "comm", "idem", "id", "prec", "rigid", "nonexec")
# They begin a clause only after a whole one, since they are also parts of terms.
_AMBIGUOUS = ("(", "[", "*", "in", "forall")


@dataclass(frozen=True)
class Language:
    """The keywords that begin a clause, and those that stand within one."""

    openers: frozenset[str]
    inner: frozenset[str]


SPEC = Language(
    frozenset([*spec.KEYWORDS, *spec.SYSTEMS]),
    frozenset([*_OF_TERMS, *_OF_DECLARATIONS, "when", "initially", "action", "fair", "from", "to"]),
)
PROOF = Language(
    frozenset([*STATEMENTS, *STEPS, "proof", "qed"]),
    frozenset(
        [*_OF_TERMS, "assuming", "fair", "strongly"]
        + [w for form in (STATEMENTS | STEPS).values() for w in re.findall("[a-z]+", form)[1:]]
    ),
)
CAFE = Language(cafeobj.ALL - cafeobj.ENDS, frozenset([*_OF_TERMS, *_OF_DECLARATIONS, "owise"]))
_BY_SUFFIX = {".spec": SPEC, ".proof": PROOF, **dict.fromkeys(CAFEOBJ, CAFE)}


def language_of(path: Path) -> Language | None:
    return _BY_SUFFIX.get(path.suffix.lower())


def code_of(text: str, language: Language) -> str:
    """With its comments blanked."""
    return CafeSource(text, Position(""), set()).text if language is CAFE else strip_comments(text)


def clauses(code: str, path: Path, language: Language) -> Iterator[Clause]:
    lexer = CAFEOBJ_LEXER if language is CAFE else LEXER
    clause: list[Token] = []
    for token in lexer.tokens(Source(code, Position(str(path)))):
        if clause and token.text in language.openers and _may_begin(token, clause, language):
            yield clause
            clause = []
        # `A:Agent` and `X$Elt` hold two names each.
        is_compound = token.text[0] != '"' and re.search(r"\w[:$]|[:$]\w", token.text)
        clause += token.pieces(re.split("([:$])", token.text)) if is_compound else [token]
    if clause:
        yield clause


def _may_begin(token: Token, clause: Clause, language: Language) -> bool:
    before = clause[-1]
    if "\n" not in token.source.text[before.end : token.start]:
        is_whole = before.text == "." and not any(word.text == "forall" for word in clause)
        opens_block = before.text == "{" and clause[0].text in cafeobj.MODULES | cafeobj.BLOCKS
        return language is not PROOF and (is_whole or opens_block)
    has_terms = clause[0].text in (*cafeobj.AXIOMS, *cafeobj.EVALUATIONS, *spec.ACTIONS)
    return before.text in (".", "}") or not (has_terms and token.text in _AMBIGUOUS)
