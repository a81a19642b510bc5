"""What a command sees: a module, and the declarations of the open passage."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.modules.recipes import Axiom, Recipe
from hiddenprove.logic.declarations import OpDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Term, variable
from hiddenprove.logic.theory import Sentence

from . import keywords
from .declarations import read_operators
from .definitions import read_body, read_names
from .expressions import ExpressionReader
from .sentences import TermReader
from .statements import Statement
from .syntax import DIALECT, LEXER

PASSAGE = "%"  # the `module` of the sorts and operators that a passage declares
_MAX_GRAMMARS, _MAX_READINGS = 500, 100_000


@dataclass(frozen=True, eq=False)
class Scope:
    """The module of `base`, with `operators` and `sentences` added. It never changes.

    `names` holds variables and the terms that `let` names. `declarations` are the passage's
    imports, sorts and operators as written.
    """

    base: Base
    grammar: Grammar
    names: Mapping[str, Term]
    operators: tuple[OpDecl, ...] = ()
    sentences: tuple[Sentence, ...] = ()
    declarations: tuple[Statement, ...] = ()

    @property
    def signature(self) -> Signature:
        return self.grammar.signature

    def reader(self) -> TermReader:
        return TermReader(self.grammar, self.names)

    def axiom(self, statement: Statement) -> Sentence:
        key = self._key(statement)
        known = self.base.axioms.get(key)
        if known is None:
            self.base.axioms[key] = known = self.reader().axiom(statement)
            return known
        return Sentence(
            known.left, known.right, known.conditions, known.label, known.nonexec,
            known.behavioural, known.otherwise, known.transition, statement.position,
        )  # fmt: skip

    def subject(self, statement: Statement) -> Term:
        key = self._key(statement)
        term = self.base.terms.get(key)
        if term is None:
            term = self.base.terms[key] = self.reader().subject(statement, statement.tokens())
        return term

    def _key(self, statement: Statement) -> object:
        """Scores repeat their lines. A line reads alike wherever its words mean the same."""
        base = self.base
        words = base.words.get(statement.text)
        if words is None:
            if len(base.words) > _MAX_READINGS:
                base.words, base.axioms, base.terms = {}, {}, {}
            words = base.words[statement.text] = tuple(dict.fromkeys(LEXER.words(statement.text)))
        constants, names = map(self.grammar.constants.get, words), map(self.names.get, words)
        forms = self.grammar.shape
        return statement.keyword.text, statement.text, forms, *constants, *names


class Base:
    """A module made ready for commands, with what its passages can share."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.words: dict[str, tuple[str, ...]] = {}
        self.axioms: dict[object, Sentence] = {}
        self.terms: dict[object, Term] = {}
        self.grammars: dict[object, tuple[Grammar, tuple[OpDecl, ...]] | None] = {}
        self.rebuilt: dict[object, Base] = {}

    @cached_property
    def scope(self) -> Scope:
        module, signature = self.module, self.module.signature
        names = {v.name: variable(v.name, signature.sort(v.sort)) for v in module.variables}
        return Scope(self, Grammar(signature, DIALECT, module.home), names)

    @cached_property
    def sentences(self) -> list[Sentence]:
        """In the order in which they are tried: a module's own before those it imports."""
        signature = self.module.signature
        return [a.build(signature) for part in reversed(self.module.parts) for a in part.axioms]


@dataclass
class Extension:
    """Adds declarations to an opened module. Only sorts, imports and overloads rebuild it."""

    opened: Base
    expressions: ExpressionReader
    scope: Scope = field(init=False)

    def __post_init__(self) -> None:
        self.scope = self.opened.scope

    def declare(self, statement: Statement) -> None:
        old, word = self.scope, statement.keyword.text
        if word in keywords.AXIOMS:
            sentences = (*old.sentences, old.axiom(statement))
            self.scope = Scope(
                old.base, old.grammar, old.names, old.operators, sentences, old.declarations
            )
        elif word in keywords.VARIABLES or word == "let":
            names = {**old.names, **read_names(statement, old.grammar, old.names)}
            self.scope = replace(old, names=names)
        elif word in keywords.OPERATORS and (larger := self._larger(statement)):
            grammar, added = larger
            hidden = [own.name for own in added if own.name in old.names and not own.arguments]
            names = {n: t for n, t in old.names.items() if n not in hidden} if hidden else old.names
            operators, declarations = old.operators + added, (*old.declarations, statement)
            self.scope = Scope(old.base, grammar, names, operators, old.sentences, declarations)
        else:
            self.scope = self._rebuilt((*old.declarations, statement))

    def _larger(self, statement: Statement) -> tuple[Grammar, tuple[OpDecl, ...]] | None:
        grammar, known = self.scope.grammar, self.scope.base.grammars
        key = grammar, statement.keyword.text, statement.text
        if key not in known:
            if len(known) > _MAX_GRAMMARS:
                known.clear()
            written = read_operators(statement, grammar.sorts)
            added = tuple(replace(own.declaration, module=PASSAGE) for own in written)
            lawful = any(own.assoc or own.comm or own.idem for own in added)
            plain = not lawful and not any(own.identity for own in written)
            larger = grammar.extended(added) if plain else None
            known[key] = (larger, added) if larger else None
        return known[key]

    def _rebuilt(self, declarations: tuple[Statement, ...]) -> Scope:
        old, module = self.scope, self.opened.module
        key = tuple((statement.keyword.text, statement.text) for statement in declarations)
        base = self.opened.rebuilt.get(key)
        if base is None:
            draft = Draft(module.name, False, PASSAGE)
            draft.include(module)
            larger = read_body(declarations, draft, self.expressions)
            base = self.opened.rebuilt[key] = Base(replace(larger, home=module.home))
        signature = base.module.signature
        constants = {own.name for own in base.module.parts[-1].operators if not own.arguments}
        names = {
            name: Recipe.of(term).build(signature)[0]
            for name, term in old.names.items()
            if name not in constants or name in {own.name for own in old.operators}
        }
        sentences = tuple(Axiom.of(sentence).build(signature) for sentence in old.sentences)
        return Scope(base, base.scope.grammar, names, (), sentences, declarations)
