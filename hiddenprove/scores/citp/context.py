"""The theory in which a goal is stated, and reading a script's words in it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from hiddenprove.languages.cafeobj.meaning import logical_sentence, logical_term
from hiddenprove.languages.cafeobj.notation import CafeNotation
from hiddenprove.languages.cafeobj.scopes import Scope
from hiddenprove.languages.cafeobj.sentences import TermReader
from hiddenprove.languages.cafeobj.statements import CafeStatement
from hiddenprove.languages.cafeobj.syntax import DIALECT
from hiddenprove.languages.lexer import Token
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.keys import PASSAGE
from hiddenprove.languages.modules.module import Module, Part, Symbol
from hiddenprove.languages.modules.recipes import AxiomRecipe, Recipe
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.signature import UNDECLARED
from hiddenprove.logic.terms import Term, subterms, variable
from hiddenprove.logic.theory import Sentence
from hiddenprove.scripts.workspace import Workspace

# CITP calls the constant for a variable `I@Pid`, and an argument in an induction on S `S#Pid`.
GENERATED = re.compile(r"(?P<variable>[^#@]+)(?P<mark>[#@])(?P<sort>.+)")


def module_of(scope: Scope, key: str) -> Module:
    """The module with the passage's declarations. They go under `key`, so it can be opened."""
    module = scope.base.module
    parts = [replace(p, key=f"{key}'") if p.key == PASSAGE else p for p in module.parts]
    if scope.operators or scope.sentences:
        axioms = tuple(map(AxiomRecipe.of, scope.sentences))
        own = Part(key, key, False, operators=scope.operators, axioms=axioms)
        parts.append(replace(own, context=symbols(module)))
    return replace(module, parts=tuple(parts))


def symbols(module: Module) -> tuple[Symbol, ...]:
    """What a part that is added to `module` may rest on."""
    return (*module.sorts, *module.operators)


class CitpContext:
    def __init__(self, module: Module, at: Position, warnings: list[Diagnostic]) -> None:
        self.module = module
        self.space = Workspace(CafeNotation(module, at, warnings))
        self.theory, self.signature = self.space.theory, self.space.signature
        self._grammar = Grammar(self.signature, DIALECT, module.home)
        self._names: dict[str, Term] = {}

    def see(self, scope: Scope) -> None:
        """Take over the variables and `let`s of `scope` that make sense here."""
        self._names = {name: t for name, old in scope.names.items() if (t := self.moved(old))}

    def moved(self, term: Term) -> Term | None:
        """A term of another signature, if this one has its sorts and operators."""
        with suppress(KeyError):
            return Recipe.of(term).build(self.signature)[0]
        return None

    def term(self, tokens: Sequence[Token]) -> Term:
        return logical_term(self._reader(tokens).term(tokens), self.signature)

    def sentence(self, statement: CafeStatement, generated: bool = True) -> Sentence:
        reader = self._reader(statement.tokens() if generated else ())
        return logical_sentence(reader.axiom(statement), self.signature)

    def _reader(self, tokens: Sequence[Token]) -> TermReader:
        names, grammar = dict(self._names), self._grammar
        for token in tokens:
            found = GENERATED.fullmatch(token.text)
            known = token.text in names or token.text in grammar.constants
            if found and not known and grammar.sorts.find(found["sort"]):
                sort = grammar.sorts.resolve(token._replace(text=found["sort"]))
                names[token.text] = variable(token.text, sort)
        return TermReader(grammar, names)


def is_logical(sentence: Sentence) -> bool:
    """Whether it speaks of the models, and not of how CafeOBJ rewrites."""
    tests = [t for c in sentence.conditions for t in (c.args if c.op.role is Role.MATCH else [c])]
    return not (sentence.transition or sentence.otherwise) and not any(
        part.op.role is Role.MATCH
        or (part.op.role is Role.NATIVE and part.op.declaration.module == UNDECLARED)
        for part in subterms(sentence.left, sentence.right, *tests)
    )
