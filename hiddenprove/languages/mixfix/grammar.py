"""The tables that parse and print the terms of one signature."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from hiddenprove.languages.lexer import Lexer, Token
from hiddenprove.languages.modules.names import SortNames, qualifies, readings_of_name
from hiddenprove.languages.source import MAX_DIGITS
from hiddenprove.logic.declarations import LIBRARY, OpDecl, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from .forms import CHAIN, HOLE, Fallback, Form, Meaning, written_arguments, written_kinds

RELATION = 51
_NUMERAL = re.compile(r"(-?[0-9]+)(?:/([0-9]*[1-9][0-9]*))?")


@dataclass(frozen=True)
class Dialect:
    """What a language adds to the operators that a module declares.

    `aliases` are further names of built-in operators, and `groupings` override theirs.
    """

    lexer: Lexer
    sort_test: str = "::"
    assoc_grouping: str = CHAIN
    aliases: Mapping[Role, str] = field(default_factory=dict)
    groupings: Mapping[Role, str] = field(default_factory=dict)
    extra_forms: Callable[[Signature], Iterable[Form]] = lambda signature: ()


class Grammar:
    """`home` is the module whose own sorts win where an unqualified name has several."""

    def __init__(self, signature: Signature, dialect: Dialect, home: str = "") -> None:
        self.signature = signature
        self.dialect = dialect
        self.sorts = SortNames(signature.sorts, home)
        self.constants: dict[str, tuple[Op, ...]] = {}
        self.calls: dict[str, tuple[Form, ...]] = {}
        self.prefix: dict[str, tuple[Form, ...]] = {}
        # By the part after the first hole, which for juxtaposition is another hole.
        self.infix: dict[str, tuple[Form, ...]] = {}
        self.keywords: set[str] = set()
        # Extensions of one grammar that have the same `shape` differ in one-word constants only.
        self.shape: tuple[Op, ...] = ()
        self._forms: dict[Op, Form] = {}
        for form in (*_generic_forms(signature), *dialect.extra_forms(signature)):
            self.add_form(form)
        for op in (op for op in signature.operators() if not self.hides(op)):
            if op.role not in (Role.UNBOUNDED, Role.DEEPER):
                self._add_operator(op)

    def extended(self, operators: Sequence[OpDecl]) -> Grammar | None:
        """The grammar of `signature.extended(operators)`, at the cost of the additions only."""
        signature = self.signature.extended(operators)
        if signature is None:
            return None
        larger = copy.copy(self)
        larger.signature = signature
        larger.constants, larger.calls = dict(self.constants), dict(self.calls)
        larger.prefix, larger.infix = dict(self.prefix), dict(self.infix)
        larger.keywords = set(self.keywords)
        added = (signature.ops[own] for own in operators if own not in self.signature.ops)
        for op in dict.fromkeys(added):
            larger._add_operator(op)
            if op not in larger.constants.get(op.name, ()):
                larger.shape += (op,)
        return larger

    def _add_operator(self, op: Op) -> None:
        if not written_arguments(op):
            words = self.dialect.lexer.words(op.name)
            if len(words) == 1:
                self.constants[words[0]] = (*self.constants.get(words[0], ()), op)
            else:
                self.add_form(Form(op.name, words, ops=(op,)))
            return
        _enter(self.calls, op.name, _call_form(op))
        if "_" in op.name and (form := self.form(op)).parts[1:2] != ("(",):
            self.add_form(form)
        if op.role in self.dialect.aliases:
            self.add_form(self._mixfix_form(op, self.dialect.aliases[op.role]))

    def add_form(self, form: Form) -> None:
        table = self.infix if form.open_left else self.prefix
        _enter(table, form.parts[form.open_left], form)
        self.keywords.update(filter(None, form.parts))

    def hides(self, op: Op) -> bool:
        """Whether it is the library's, and the user has one of the same name and kinds."""
        return op.declaration.module == LIBRARY and any(
            other.declaration.module != LIBRARY
            and written_kinds(other) == written_kinds(op)
            and (other.kind is op.kind or bool(written_kinds(op)))
            for other in self.signature.named[op.name]
        )

    def form(self, op: Op) -> Form:
        """How an operator with written arguments is printed."""
        if op not in self._forms:
            mixfix = op.name.count("_") == len(written_arguments(op)) and op.name != "_"
            self._forms[op] = self._mixfix_form(op, op.name) if mixfix else _call_form(op)
        return self._forms[op]

    def _mixfix_form(self, op: Op, name: str) -> Form:
        parts: list[str] = []
        for piece in name.split("_"):
            parts += [*self.dialect.lexer.words(piece), HOLE]
        # Overloads that differ in their laws must still look alike, or each use is ambiguous.
        declarations = [
            rank.declaration
            for other in self.signature.named.get(op.name, (op,))
            if (other.kind, other.declaration.module) == (op.kind, op.declaration.module)
            and written_kinds(other) == written_kinds(op)
            for rank in other.ranks
        ] or [op.declaration]
        precedence = next((d.precedence for d in declarations if d.precedence is not None), None)
        default = self.dialect.assoc_grouping if any(d.assoc for d in declarations) else ""
        grouping = next((d.grouping for d in declarations if d.grouping), default)
        overrides = self.dialect.groupings
        grouping = next((overrides[d.role] for d in declarations if d.role in overrides), grouping)
        return Form(name, parts[:-1], precedence, grouping, (op,))

    def sort_test(self, sort: Sort) -> Form:
        """The postfix form `_ :: S`, whose keyword is the whole test."""
        keyword = f"{self.dialect.sort_test} {self.sorts.show(sort)}"
        if keyword not in self.infix:
            meaning = Meaning(self.signature.generic(Role.MEMBER, sort), self.signature.bool)

            def test(sorts: tuple[Sort, ...]) -> Meaning | None:
                return meaning if sorts[0].kind is sort.kind else None

            self.infix[keyword] = (Form(keyword, (HOLE, keyword), RELATION, fallback=test),)
        return self.infix[keyword][0]

    def qualified(self, word: str) -> list[Op]:
        """The operators that `name.MODULE` or `MODULE$name` stands for."""
        return [
            op
            for name, qualifier in readings_of_name(word)
            for op in self.signature.named.get(name, ())
            if qualifies(qualifier, op.declaration.module)
        ]

    def call_forms(self, word: str) -> Sequence[Form]:
        if word in self.calls or not ("." in word or "$" in word):
            return self.calls.get(word, ())
        return [_call_form(op) for op in self.qualified(word) if written_arguments(op)]

    def literal(self, token: Token) -> Term | None:
        text = token.text
        try:
            if numeral := _NUMERAL.fullmatch(text):
                if len(text) > MAX_DIGITS:
                    token.fail(f"this numeral is longer than the limit of {MAX_DIGITS} digits")
                return self.signature.literal(Fraction(int(numeral[1]), int(numeral[2] or 1)))
            if len(text) > 1 and text[0] == text[-1] == '"':
                return self.signature.literal(re.sub(r"\\(.)", r"\1", text[1:-1]))
            if len(text) > 1 and text[0] == "'":
                return self.signature.literal(text[1:], "Id")
        except KeyError:
            pass  # The module does not import the literal's sort.
        return None


def relation(signature: Signature, symbol: str, build: Callable[[Term, Term], Term] | Role) -> Form:
    """The form of a Boolean test on two terms of any one kind, unless the module has its own."""

    declared = [written_kinds(op) for op in signature.named.get(f"_{symbol}_", ())]

    def meaning(sorts: tuple[Sort, ...]) -> Meaning | None:
        if sorts[0].kind is not sorts[1].kind or [sorts[0].kind] * 2 in declared:
            return None
        head = signature.generic(build, sorts[0]) if isinstance(build, Role) else build
        return Meaning(head, signature.bool)

    return Form(f"_{symbol}_", (HOLE, symbol, HOLE), RELATION, fallback=meaning)


def _generic_forms(signature: Signature) -> list[Form]:
    def differ(left: Term, right: Term) -> Term:
        return signature.negation(signature.generic(Role.SAME, left.sort)(left, right))

    choice = ("if", HOLE, "then", HOLE, "else", HOLE, "fi")
    return [
        relation(signature, "=", Role.EQUAL),
        relation(signature, ":=", Role.MATCH),
        relation(signature, "==", Role.SAME),
        relation(signature, "=/=", differ),
        Form("if_then_else_fi", choice, fallback=_choice(signature)),
    ]


def _choice(signature: Signature) -> Fallback:
    def meaning(sorts: tuple[Sort, ...]) -> Meaning | None:
        if sorts[0].kind is not signature.bool.kind or sorts[1].kind is not sorts[2].kind:
            return None
        op = signature.generic(Role.IF, sorts[1])
        return Meaning(op, op.result_sort(sorts))

    return meaning


def _call_form(op: Op) -> Form:
    holes = [HOLE, ","] * len(written_arguments(op))
    return Form(op.name, (op.name, "(", *holes[:-1], ")"), ops=(op,))


def _enter(table: dict[str, tuple[Form, ...]], key: str, form: Form) -> None:
    forms = table.get(key, ())
    if any(map(form.same_shape, forms)):
        table[key] = tuple(old.merged(form) if old.same_shape(form) else old for old in forms)
    else:
        table[key] = (*forms, form)
