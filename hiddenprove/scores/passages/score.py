"""Reads a score and reduces each `red` as CafeOBJ would."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.languages.cafeobj.commands import Command, Evaluation
from hiddenprove.languages.cafeobj.history import Written
from hiddenprove.languages.cafeobj.printing import CafePrinter
from hiddenprove.languages.cafeobj.scopes import Scope
from hiddenprove.languages.modules.module import Module
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.terms import Term
from hiddenprove.scores.running.interpreter import Interpreter

_RESIDUE_SYMBOLS = 400
_real_path = lru_cache(maxsize=1)(os.path.realpath)


@dataclass(frozen=True, eq=False)
class Reduced:
    """One `red`. `failure` says why it does not give `true`, and is empty if it does."""

    position: Position
    scope: Scope
    term: Term
    failure: str


class Score:
    def __init__(self) -> None:
        self._interpreter = Interpreter(lambda line: None)
        self.catalogue = self._interpreter.session.catalogue
        self.reductions: list[Reduced] = []
        self._taken: set[object] = set()

    def texts(self, module: Module) -> list[Written]:
        """The definitions of the modules that add up to `module`."""
        keys, known = {part.key for part in module.parts}, self.catalogue.modules
        latest = self._interpreter.session.history.latest
        return [
            written
            for name, written in latest.items()
            if name in known and known[name].home in keys and not known[name].parameters
        ]

    def read(self, path: Path) -> Iterator[Diagnostic]:
        session = self._interpreter.session
        yield from self._take(session.read(path))
        yield from self._take(session.finish())

    def feed(self, text: str, origin: Position) -> Iterator[Diagnostic]:
        return self._take(self._interpreter.session.feed(text, origin))

    def load(self, path: Path) -> None:
        """Take a file's definitions, and carry out none of its commands."""
        for _ in self._interpreter.session.read(path):
            pass

    def _take(self, commands: Iterable[Command]) -> Iterator[Diagnostic]:
        for command in commands:
            if isinstance(command, Diagnostic):
                yield command
            elif isinstance(command, Evaluation) and command.mode in ("red", "bred"):
                # A file that is read twice says nothing new.
                place = replace(command.position, file=_real_path(command.position.file))
                if (key := (place, command.scope.base.module.parts)) not in self._taken:
                    self._taken.add(key)
                    found = command.position, command.scope, command.term, self._failure(command)
                    self.reductions.append(Reduced(*found))

    def _failure(self, command: Evaluation) -> str:
        scope = command.scope
        try:
            residue = self._interpreter.rewriter(scope).simplify(
                command.term, behavioural=command.mode == "bred"
            )
        except BudgetExceeded as exceeded:
            return f"this does not reduce to true: {exceeded}"
        if residue is scope.signature.true:
            return ""
        layout = CafePrinter(scope.grammar, qualified=False).layout(residue)
        text = layout.text if layout.size <= _RESIDUE_SYMBOLS else f"{layout.size:,} symbols"
        return f"this does not reduce to true, but to {text}"
