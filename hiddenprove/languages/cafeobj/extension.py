"""Adding the declarations of a passage to the module that it opens."""

from __future__ import annotations

import re
from dataclasses import replace

from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.keys import PASSAGE
from hiddenprove.languages.modules.recipes import AxiomRecipe, Recipe
from hiddenprove.logic.declarations import OpDecl

from . import keywords
from .declarations import read_operators
from .definitions import read_body, read_names
from .expressions import CafeImportReader
from .scopes import Base, Scope
from .statements import CafeStatement

_MAX_GRAMMARS, _MAX_REBUILT = 500, 16


class Extension:
    """Only sorts, imports, overloads and operators with laws make it rebuild the module."""

    def __init__(self, opened: Base, expressions: CafeImportReader) -> None:
        self.opened = opened
        self.scope = opened.scope
        self._expressions = expressions
        self._structural: list[CafeStatement] = []
        self._plain: list[CafeStatement] = []
        self._settled = 0

    def settle(self) -> None:
        """Note that a term has been reduced with the equations so far."""
        self._settled = len(self.scope.sentences)

    def declare(self, statement: CafeStatement) -> None:
        old, word = self.scope, statement.keyword.text
        if word in keywords.AXIOMS:
            sentences, cuts = (*old.sentences, old.axiom(statement)), old.cuts
            cuts += (self._settled,) if self._settled == len(old.sentences) else ()
            self.scope = Scope(old.base, old.grammar, old.names, old.operators, sentences, cuts)
        elif word in keywords.VARIABLES or word == "let":
            names = {**old.names, **read_names(statement, old.grammar, old.names)}
            self.scope = replace(old, names=names)
        elif word in keywords.OPERATORS and (larger := _with_operators(old, statement)):
            self.scope = larger
            self._plain.append(statement)
        else:
            self._rebuild(statement)

    def _rebuild(self, statement: CafeStatement) -> None:
        old = self.scope
        structural, plain = [*self._structural, statement], self._plain
        # Passages differ in their constants, and share the rebuilt module if those stay out of it.
        # An identity, though, may be one of them.
        scope = (
            None if re.search(r"\bidr?\s*:", statement.text) else self._assembled(structural, plain)
        )
        if scope is None:
            structural, plain = [*self._structural, *plain, statement], []
            scope = self._base(structural).scope
        signature, names = scope.signature, dict(old.names)
        if statement.keyword.text in keywords.OPERATORS:
            for own in read_operators(statement, scope.grammar.sorts):
                names.pop("" if own.declaration.arguments else own.declaration.name, None)
        self.scope = replace(
            scope,
            names={name: Recipe.of(term).build(signature)[0] for name, term in names.items()},
            sentences=tuple(
                AxiomRecipe.of(sentence).build(signature) for sentence in old.sentences
            ),
            cuts=old.cuts,
        )
        self._structural, self._plain = structural, plain

    def _assembled(
        self, structural: list[CafeStatement], plain: list[CafeStatement]
    ) -> Scope | None:
        scope: Scope | None = self._base(structural).scope
        for statement in plain:
            scope = scope and _with_operators(scope, statement)
        return scope

    def _base(self, declarations: list[CafeStatement]) -> Base:
        module, known = self.opened.module, self.opened.rebuilt
        key = tuple((statement.keyword.text, statement.text) for statement in declarations)
        if key not in known:
            if len(known) > _MAX_REBUILT:
                known.clear()
            draft = Draft(module.name, False, PASSAGE)
            draft.include(module)
            larger = read_body(declarations, draft, self._expressions)
            known[key] = Base(replace(larger, home=module.home))
        return known[key]


def _with_operators(old: Scope, statement: CafeStatement) -> Scope | None:
    known = old.base.grammars
    key = old.grammar, statement.keyword.text, statement.text
    if key not in known:
        if len(known) > _MAX_GRAMMARS:
            known.clear()
        known[key] = _larger(old.grammar, statement)
    if (larger := known[key]) is None:
        return None
    grammar, added = larger
    hidden = [own.name for own in added if own.name in old.names and not own.arguments]
    names = {n: term for n, term in old.names.items() if n not in hidden} if hidden else old.names
    return Scope(old.base, grammar, names, old.operators + added, old.sentences, old.cuts)


def _larger(
    grammar: Grammar, statement: CafeStatement
) -> tuple[Grammar, tuple[OpDecl, ...]] | None:
    written = read_operators(statement, grammar.sorts)
    added = tuple(replace(own.declaration, module=PASSAGE) for own in written)
    if any(own.assoc or own.comm or own.idem for own in added) or any(o.identity for o in written):
        return None
    larger = grammar.extended(added)
    return (larger, added) if larger else None
