"""What a command sees: a module, and the declarations of the open passage."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.module import Module
from hiddenprove.logic.declarations import OpDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Term, variable
from hiddenprove.logic.theory import Sentence

from .sentences import TermReader
from .statements import CafeStatement
from .syntax import DIALECT, LEXER

_MAX_READINGS = 100_000


@dataclass(frozen=True, eq=False)
class Scope:
    """The module of `base`, with `operators` and `sentences` added. It never changes.

    `names` holds variables and the terms that `let` names. `cuts` are the places in `sentences`
    at which the first one, and the first after each reduction, stand.
    """

    base: Base
    grammar: Grammar
    names: Mapping[str, Term]
    operators: tuple[OpDecl, ...] = ()
    sentences: tuple[Sentence, ...] = ()
    cuts: tuple[int, ...] = ()

    @property
    def signature(self) -> Signature:
        return self.grammar.signature

    def sentences_by_priority(self) -> list[Sentence]:
        """As written, but those that follow a reduction come before those that precede it."""
        spans = reversed(list(pairwise((*self.cuts, len(self.sentences)))))
        return [sentence for start, end in spans for sentence in self.sentences[start:end]]

    def reader(self) -> TermReader:
        return TermReader(self.grammar, self.names)

    def axiom(self, statement: CafeStatement) -> Sentence:
        key = self._key(statement)
        known = self.base.axioms.get(key)
        if known is None:
            self.base.axioms[key] = known = self.reader().axiom(statement)
            return known
        return Sentence(
            known.left, known.right, known.conditions, known.label, known.nonexec,
            known.behavioural, known.otherwise, known.transition, statement.position,
        )  # fmt: skip

    def subject(self, statement: CafeStatement) -> Term:
        key = self._key(statement)
        term = self.base.terms.get(key)
        if term is None:
            term = self.base.terms[key] = self.reader().subject(statement, statement.tokens())
        return term

    def _key(self, statement: CafeStatement) -> object:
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
