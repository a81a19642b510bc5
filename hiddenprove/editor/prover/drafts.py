"""A `.proof` file that is being edited."""

from __future__ import annotations

import re
from pathlib import Path

from hiddenprove.batch.inputs import recording, unchanged
from hiddenprove.interactive.work import Work
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Translating
from hiddenprove.languages.proof.syntax import STATEMENTS
from hiddenprove.languages.source import read_source
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.theory import Theory
from hiddenprove.scripts.replay import Outcome
from hiddenprove.scripts.statements import Development
from hiddenprove.search.document import Document
from hiddenprove.search.drafts import DraftSpace

_MOST_FAULTS = 10
_STATEMENT = re.compile(rf"\s*({'|'.join(STATEMENTS)})\b")


class ProofDraft:
    """Its modules, and the cases closed in them, last until a file that it loads changes.

    `outcomes` are for proofs by their keys. `faults` are those of the statements left out.
    """

    development: Development
    document: Document

    def __init__(self, path: Path) -> None:
        self.path, self.text = path, ""
        self.faults: list[Diagnostic] = []
        self.inputs: dict[str, str] = {}
        self.spaces: dict[Theory, DraftSpace] = {}
        self.outcomes: dict[str, Outcome] = {}
        self._library: Library | None = None
        self._loads: list[str] = []

    def read(self) -> None:
        """A statement that cannot be read is left out, so that the others still get verdicts."""
        self.text, self.faults = read_source(self.path), []
        lines = self.text.split("\n")
        while True:
            try:
                return self._read(lines)
            except InputError as error:
                place = self._own_place(error)
                extent = _statement_around(lines, place.line) if place else None
                if not extent or len(self.faults) == _MOST_FAULTS:
                    raise
                self.faults.append(error.diagnostic)
                lines[extent.start : extent.stop] = [""] * len(extent)

    def _read(self, lines: list[str]) -> None:
        text, loads = "\n".join(lines) + "\n", [each for each in lines if _keyword(each) == "load"]
        library, self._library = self._library, None
        if library is None or loads != self._loads or not unchanged(self.inputs):
            library, self.inputs, self._loads = Library(), {}, loads
            self.spaces, self.outcomes = {}, {}
        with recording() as inputs:
            try:
                self.development = Development(self.path, text, library)
            except InputError as error:
                # The modules are whole unless the fault is in one of them.
                if self._own_place(error):
                    self._keep(library, inputs)
                raise
        self._keep(library, inputs)
        self.document = Document.parse(text, self.path)

    def _own_place(self, error: InputError) -> Position | None:
        place = error.diagnostic.position
        return place if place and place.file == str(self.path) else None

    def _keep(self, library: Library, inputs: dict[str, str]) -> None:
        self.inputs |= inputs
        # A translation holds the theorems that were stated about it.
        if not any(isinstance(each, Translating) for each in library.notations.values()):
            self._library = library

    def work(self, settled: dict[str, Outcome]) -> Work:
        return Work(
            self.document,
            self.development.library,
            statements=self.development.statements,
            spaces=self.spaces,
            settled=settled,
        )


def _keyword(line: str) -> str:
    found = _STATEMENT.match(line)
    return found[1] if found else ""


def _statement_around(lines: list[str], line: int) -> range | None:
    """The indices of its lines. Nothing makes sense without a `load`, so that is none."""
    starts = [n for n, text in enumerate(lines) if _keyword(text)]
    first = max((start for start in starts if start < line), default=0)
    if _keyword(lines[first]) == "load":
        first += 1
    extent = range(first, min((start for start in starts if start >= line), default=len(lines)))
    return extent if line - 1 in extent and any(lines[n].strip() for n in extent) else None
