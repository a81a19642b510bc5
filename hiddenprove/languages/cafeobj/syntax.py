"""The words of CafeOBJ, and the operators that every module has without declaring them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from hiddenprove.languages.lexer import Lexer, Token
from hiddenprove.languages.mixfix.forms import HOLE, Form, Meaning
from hiddenprove.languages.mixfix.grammar import RELATION, Dialect, Grammar, relation
from hiddenprove.logic.declarations import BOOL, OpDecl, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term

STRING = r'"(?:[^"\\]|\\[\s\S])*"'
WORD = rf"{STRING}|[()\[\]{{}},;]|[^\s()\[\]{{}},;]+"
LEXER = Lexer(WORD, {})
TRAILING = ("owise", "otherwise", "nonexec", "metadata", "label")  # after an axiom, in braces


def _lazy(name: str, precedence: int) -> OpDecl:
    return OpDecl(name, (), BOOL, precedence=precedence, grouping="right", strategy=(1, 0, 2, 0))


AND_ALSO, OR_ELSE, THEN = _lazy("_and-also_", 55), _lazy("_or-else_", 59), _lazy("_/\\_", 67)
SAME_ATTRIBUTES = OpDecl("_=*=_", (), BOOL, precedence=RELATION)
SAME_BEHAVIOUR = OpDecl("_=b=_", (), BOOL, precedence=RELATION)
# These wrap the right side of an equation that is combined over all the matches of its left side.
GATHERERS = {
    **dict.fromkeys((":m-and", ":m-and-also"), OpDecl("#all", (), BOOL, strategy=(0,))),
    **dict.fromkeys((":m-or", ":m-or-else"), OpDecl("#any", (), BOOL, strategy=(0,))),
}


def _forms(signature: Signature) -> Iterator[Form]:
    for shape in (AND_ALSO, OR_ELSE, THEN):
        if shape.name not in signature.named:
            op = signature.predicate(shape, (signature.bool, signature.bool))
            yield Form(shape.name, (HOLE, shape.name[1:-1], HOLE), shape.precedence, "right", (op,))
    for shape in (SAME_ATTRIBUTES, SAME_BEHAVIOUR):
        yield relation(signature, shape.name[1:-1], partial(_related, signature, shape))


def _related(signature: Signature, shape: OpDecl, left: Term, right: Term) -> Term:
    return signature.predicate(shape, (left.sort, right.sort))(left, right)


DIALECT = Dialect(
    LEXER,
    sort_test=":is",
    assoc_grouping="right",
    groupings={
        **dict.fromkeys((Role.ADD, Role.SUBTRACT, Role.MULTIPLY), "right"),
        Role.QUOTIENT: "",
    },
    extra_forms=_forms,
)

_ARROW = re.compile(r"=\((\*|\d{1,9}|)(?:,(\*|\d{1,9}))?\)=>([*+!])")
_SHORT_ARROWS = {
    "=>": "=(1,*)=>*",
    "==>": "=(1,*)=>*",
    "==>1": "=(1,*)=>+",
    **{f"==>{mode}": f"=(*,*)=>{mode}" for mode in "*+!"},
}
_CLAUSES = (
    (),
    ("suchThat",),
    ("suchThat", "{"),
    ("if", "suchThat", "{"),
    ("withStateEq",),
    ("suchThat", "withStateEq"),
)


class SearchPredicate(NamedTuple):
    """A search predicate. Its arguments are a state, a pattern, and one for each clause.

    `mode` is `*` for any number of steps, `+` for at least one, and `!` for final states.
    """

    solutions: int | None
    depth: int | None
    mode: str
    clauses: tuple[str, ...]

    @staticmethod
    def named(name: str) -> SearchPredicate | None:
        arrow = _ARROW.match(name, 1)
        if arrow is None:
            return None
        solutions, depth = (int(n) if n and n != "*" else None for n in arrow.groups()[:2])
        clauses = name[arrow.end() :].strip("_}").split("_")
        return SearchPredicate(solutions, depth, arrow[3], tuple(filter(None, clauses)))


def join_arrows(tokens: Sequence[Token], grammar: Grammar) -> Sequence[Token]:
    """Make one word of each search arrow, such as `=(1,*)=>+`, and teach it to `grammar`."""
    joined: list[Token] = []
    for token in tokens:
        if token.text in ("=>*", "=>+", "=>!"):
            for count in range(4, min(6, len(joined)) + 1):
                text = "".join(t.text for t in (*joined[-count:], token))
                if _ARROW.fullmatch(text):
                    token = Token(text, joined[-count].start, token.end, token.source)
                    del joined[-count:]
                    break
        arrow = _SHORT_ARROWS.get(token.text, token.text)
        if token.text not in grammar.keywords and _ARROW.fullmatch(arrow):
            for clauses in _CLAUSES:
                grammar.add_form(_search_form(token.text, arrow, clauses, grammar.signature))
        joined.append(token)
    return joined


def _search_form(word: str, arrow: str, clauses: Sequence[str], signature: Signature) -> Form:
    rest = [part for clause in clauses for part in (clause, HOLE)] + ["}"] * ("{" in clauses)
    name = f"_{arrow}_" + "".join(part or "_" for part in rest)
    shape = OpDecl(name, (), BOOL, precedence=RELATION, strategy=(0,))

    def meaning(sorts: tuple[Sort, ...]) -> Meaning | None:
        tests = [sort for clause, sort in zip(clauses, sorts[2:], strict=True) if clause != "{"]
        if sorts[0].kind is not sorts[1].kind or any(not t <= signature.bool.kind for t in tests):
            return None
        return Meaning(signature.predicate(shape, sorts), signature.bool)

    return Form(name, (HOLE, word, HOLE, *rest), RELATION, fallback=meaning)
