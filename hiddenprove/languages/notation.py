"""What the prover needs from an input language: reading and printing in one module's syntax."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Sentence, Theory

Scope = Mapping[str, Term]


@dataclass(frozen=True, slots=True)
class Fragment:
    """Source text, perhaps of several lines, and the place of its first character."""

    text: str
    position: Position


class Notation(Protocol):
    """Names in `scope` hide the module's variables. Readers raise `InputError`."""

    @property
    def theory(self) -> Theory: ...

    def term(self, text: Fragment, scope: Scope, sort: Sort | None = None) -> Term:
        """A term, of the kind of `sort` if given. Every nominal dimension must be fixed."""

    def condition(self, text: Fragment, scope: Scope) -> Term:
        """A condition as one Boolean term. Every nominal dimension must be fixed."""

    def sentence(self, text: Fragment, scope: Scope) -> tuple[Sentence, tuple[Term, ...]]:
        """A sentence without its closing period, and the variables that its binder lists."""

    def show(self, term: Term) -> str:
        """Text that reads back as `term`, given its variables in scope."""

    def show_sentence(self, sentence: Sentence) -> str:
        """Text with a typed binder, which `sentence` reads back."""


@dataclass(frozen=True)
class Claimed:
    """A named sentence, and the text of each `rank` step in its proof."""

    name: str
    sentence: Fragment
    rankings: tuple[Fragment, ...] = ()


@dataclass(frozen=True)
class Translated:
    """A theorem of another language, as a formula that implies it."""

    notation: Notation
    formula: Term


@runtime_checkable
class Translating(Protocol):
    """A module whose theory depends on the named sentences that are stated about it."""

    def translate(self, theorems: Sequence[Claimed]) -> Sequence[Translated]: ...
