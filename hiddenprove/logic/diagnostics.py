"""Places in source files, and what is said about them."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Position:
    """Lines and columns count from 1; 0 means the whole file or line."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ":".join([self.file, *(str(n) for n in (self.line, self.column) if n)])


@dataclass(frozen=True, slots=True)
class Diagnostic:
    severity: Literal["error", "warning", "note"]
    message: str
    position: Position | None = None

    def __str__(self) -> str:
        place = f"{self.position}: " if self.position else ""
        return f"{place}{self.severity}: {self.message}"


class InputError(Exception):
    """Something is wrong with what the user wrote."""

    def __init__(self, message: str, position: Position | None = None) -> None:
        super().__init__(message, position)
        self.diagnostic = Diagnostic("error", message, position)

    def __str__(self) -> str:
        return str(self.diagnostic)


class SolverError(Exception):
    """A solver refused a query. That is a fault of a program, and says nothing about the goal."""
