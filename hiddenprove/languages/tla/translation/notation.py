"""The notation of a theory that came from TLA+."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, cast

from hiddenprove.languages.notation import Fragment, Notation, Scope
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Sentence, Theory

if TYPE_CHECKING:
    from .system import TranslatedSystem


class TranslationNotation:
    """Terms are written as in the `.spec` text, which is made when it is first needed."""

    def __init__(
        self, translate: Callable[[], Notation], source: TranslatedSystem | None = None
    ) -> None:
        self._translate, self.source = translate, source
        # Those stated in TLA+, by their text and its column, on which bulleted lists depend.
        self.theorems: dict[tuple[str, int], Term] = {}
        self.phrases: dict[Fragment, str] = {}  # the terms of proof steps that are in TLA+

    @cached_property
    def _translation(self) -> Notation:
        return self._translate()

    @property
    def translated(self) -> TranslatedSystem:
        """The `source`, or that of the translation which this notation stands for."""
        return self.source or cast("TranslationNotation", self._translation).translated

    @property
    def theory(self) -> Theory:
        return self._translation.theory

    def term(self, text: Fragment, scope: Scope, sort: Sort | None = None) -> Term:
        return self._translation.term(self._as_translated(text), scope, sort)

    def condition(self, text: Fragment, scope: Scope) -> Term:
        return self._translation.condition(self._as_translated(text), scope)

    def _as_translated(self, text: Fragment) -> Fragment:
        return Fragment(self.phrases.get(text, text.text), text.position)

    def sentence(self, text: Fragment, scope: Scope) -> tuple[Sentence, tuple[Term, ...]]:
        if formula := self.theorems.get((text.text, text.position.column)):
            return Sentence(formula, self.theory.signature.true), ()
        return self._translation.sentence(text, scope)

    def show(self, term: Term) -> str:
        return self._translation.show(term)

    def show_sentence(self, sentence: Sentence) -> str:
        return self._translation.show_sentence(sentence)
