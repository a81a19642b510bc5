"""The theorems that a `.proof` file states. Uses no engine, so that `verify` can rely on it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment, Notation, Scope
from hiddenprove.languages.proof import Command, StatedTheorem, parse_proof_file
from hiddenprove.languages.source import read_source
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.terms import Term, rebuild


@dataclass(frozen=True, eq=False)
class Statement:
    name: str
    position: Position
    notation: Notation
    formula: Term
    text: str
    proof: tuple[Command, ...] | None = None


def read_formula(notation: Notation, text: Fragment, scope: Scope) -> tuple[Term, tuple[Term, ...]]:
    """A stated sentence and its binder. Equality at a hidden sort is behavioural."""
    signature = notation.theory.signature
    sentence, binder = notation.sentence(text, scope)

    def behavioural(old: Term, arguments: list[Term]) -> Term:
        if old.op.role is Role.EQUAL and arguments[0].sort.kind.hidden:
            return signature.agree(*arguments)
        return old.op(*arguments)

    return rebuild(sentence.claim(signature).formula, behavioural), binder


def unknown_name(what: str, name: str, known: Collection[str], at: Position) -> InputError:
    return InputError(unknown(what, name, known), at)


class Development:
    """A `.proof` file with all that it loads. `own` leaves out the theorems of loaded files."""

    def __init__(self, path: Path) -> None:
        self.library = Library()
        self.statements: dict[str, Statement] = {}
        self._proof_files: dict[Path, bool] = {}  # whether the file is read to its end
        self.own = self._read(path, None)

    @property
    def warnings(self) -> list[Diagnostic]:
        return self.library.warnings

    @property
    def files(self) -> list[Path]:
        return [*self._proof_files, *self.library.files]

    def _read(self, path: Path, at: Position | None) -> list[Statement]:
        text = read_source(path, at)
        finished = self._proof_files.get(path.resolve())
        if finished is not None:
            if not finished:
                raise InputError(f"{path.name} loads itself, directly or through other files", at)
            return []
        self._proof_files[path.resolve()] = False
        parsed = parse_proof_file(text, str(path))
        for load in parsed.loads:
            target = path.parent / load.text
            if target.suffix.lower() == ".proof":
                self._read(target, load.position)
            else:
                self.library.load(target, load.position)
        self._proof_files[path.resolve()] = True
        return [self._state(theorem) for theorem in parsed.theorems]

    def _state(self, stated: StatedTheorem) -> Statement:
        if (earlier := self.statements.get(stated.name)) is not None:
            message = f"`{stated.name}` is already stated at {earlier.position}"
            raise InputError(message, stated.position)
        notation = self.library.module(stated.module.text, stated.module.position)
        formula, _ = read_formula(notation, stated.sentence, {})
        text = " ".join(stated.sentence.text.split())
        statement = Statement(stated.name, stated.position, notation, formula, text, stated.proof)
        self.statements[stated.name] = statement
        return statement
