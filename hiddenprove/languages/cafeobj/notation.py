"""Reading and printing in the syntax of one CafeOBJ module, for proofs."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from hiddenprove.languages.modules.module import Module
from hiddenprove.logic.diagnostics import Diagnostic, Position

if TYPE_CHECKING:
    from collections.abc import Sequence

    from hiddenprove.languages.notation import Fragment, Notation, Scope
    from hiddenprove.logic.sorts import Sort
    from hiddenprove.logic.terms import Term
    from hiddenprove.logic.theory import Sentence, Theory

    from .history import Written


class CafeNotation:
    """Nothing is worked out until a proof asks, so `run` pays for none of it.

    `texts` are the definitions of the modules whose sum holds all of `module`.
    """

    def __init__(
        self,
        module: Module,
        position: Position,
        warnings: list[Diagnostic],
        texts: Sequence[Written] = (),
    ) -> None:
        self.module, self.texts = module, texts
        self._position = position
        self._warnings = warnings

    @cached_property
    def theory(self) -> Theory:
        from .meaning import logical_theory

        return logical_theory(self.module, self._position, self._warnings)

    @cached_property
    def _notation(self) -> Notation:
        from .theorems import TheoremNotation

        return TheoremNotation(self.module, self.theory)

    def term(self, text: Fragment, scope: Scope, sort: Sort | None = None) -> Term:
        return self._notation.term(text, scope, sort)

    def condition(self, text: Fragment, scope: Scope) -> Term:
        return self._notation.condition(text, scope)

    def sentence(self, text: Fragment, scope: Scope) -> tuple[Sentence, tuple[Term, ...]]:
        return self._notation.sentence(text, scope)

    def show(self, term: Term) -> str:
        return self._notation.show(term)

    def show_sentence(self, sentence: Sentence) -> str:
        return self._notation.show_sentence(sentence)
