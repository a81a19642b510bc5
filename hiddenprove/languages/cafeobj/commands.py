"""What a CafeOBJ text asks for, read but not carried out."""

from __future__ import annotations

from dataclasses import dataclass

from hiddenprove.languages.modules.module import Module
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.terms import Term

from .scopes import Scope
from .statements import CafeStatement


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

    statement: CafeStatement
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


Command = Evaluation | Show | Setting | Citp | Passage | Diagnostic
