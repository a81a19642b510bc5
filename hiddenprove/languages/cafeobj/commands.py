"""What a CafeOBJ text asks for, read but not carried out."""

from __future__ import annotations

from dataclasses import dataclass

from hiddenprove.languages.modules.module import Module
from hiddenprove.logic.declarations import OpDecl
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Sentence

from .scopes import PASSAGE, Scope
from .statements import Statement


@dataclass(frozen=True, slots=True)
class Evaluation:
    """`mode` is red, bred, cbred, exec or parse."""

    position: Position
    mode: str
    scope: Scope
    term: Term


@dataclass(frozen=True, slots=True)
class Show:
    position: Position
    words: tuple[str, ...]
    scope: Scope | None


@dataclass(frozen=True, slots=True)
class Setting:
    """`set trace whole on` has the name `trace whole` and the value `on`."""

    position: Position
    name: str
    value: str


@dataclass(frozen=True, slots=True)
class Citp:
    """A command of the inductive prover, such as `:goal`, with its text unread."""

    statement: Statement
    scope: Scope | None


@dataclass(frozen=True, slots=True)
class Passage:
    """A whole `open ... close`. It follows the commands that it holds.

    `scope` is as it stood at `close`; each evaluation has the scope of its own line.
    """

    position: Position
    module: Module
    scope: Scope
    evaluations: tuple[Evaluation, ...]

    @property
    def operators(self) -> list[OpDecl]:
        """All that the passage declares."""
        rebuilt = [part for part in self.scope.base.module.parts if part.key == PASSAGE]
        return [*(own for part in rebuilt for own in part.operators), *self.scope.operators]

    @property
    def constants(self) -> list[Term]:
        ops = self.scope.signature.ops
        return list(dict.fromkeys(ops[own]() for own in self.operators if not own.arguments))

    @property
    def sentences(self) -> tuple[Sentence, ...]:
        return self.scope.sentences


Command = Evaluation | Show | Setting | Citp | Passage | Diagnostic
