"""The commands of CITP, CafeOBJ's inductive prover."""

from __future__ import annotations

from collections.abc import Iterator

from hiddenprove.languages.cafeobj.commands import Citp
from hiddenprove.languages.cafeobj.session import Session
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.prover.results import Result


class CitpScript:
    """Gets each CITP command of a run, in order, and then `finish`."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def perform(self, command: Citp) -> Iterator[Result | Diagnostic]:
        statement = command.statement
        if statement.keyword.text == ":goal":
            message = "CITP commands are passed over, so this goal has no verdict"
            yield Diagnostic("note", message, statement.position)
        elif statement.keyword.text == ":embed" and command.scope:
            # The script goes on to use the module that this command defines.
            self._session.embed(statement, command.scope.base.module)

    def finish(self) -> Iterator[Result | Diagnostic]:
        yield from ()
