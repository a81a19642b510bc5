"""Keeps the diagnostics of the open files in step with their texts."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from lsprotocol import types

from .background import Background
from .files import Files, span
from .messages import Gravity, Offer, Remark, Reply
from .text.clauses import language_of

_QUIET_SECONDS = 0.1  # between two keystrokes, nothing is begun
_SEVERITIES = {
    Gravity.ERROR: types.DiagnosticSeverity.Error,
    Gravity.WARNING: types.DiagnosticSeverity.Warning,
    Gravity.NOTE: types.DiagnosticSeverity.Information,
}
Publish = Callable[[Path, list[types.Diagnostic]], None]


@dataclass
class Known:
    """About the present text of a file."""

    remarks: dict[Remark, None] = field(default_factory=dict)
    explanations: dict[int, str] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    is_complete: asyncio.Event = field(default_factory=asyncio.Event)


class Checking:
    """`words` has the operators of each module, as it was when it could last be read."""

    def __init__(self, files: Files, publish: Publish) -> None:
        self.known: dict[Path, Known] = {}
        self.words: dict[str, list[str]] = {}
        self.prover = Background()
        self._files, self._publish = files, publish
        self._stale: list[Path] = []
        self._task: asyncio.Task[None] | None = None

    def changed(self, path: Path) -> None:
        """The file is checked first, and then the open files that load it."""
        files = self._files
        others = (each for each in files.opened if each != path)
        users = (each for each in others if path in (f.path for f in files.names(each).files))
        affected = [each for each in dict.fromkeys([path, *users]) if language_of(each)]
        for each in affected:
            self.known.get(each, Known()).is_complete.set()
            self.known[each] = Known()
        waiting = dict.fromkeys([*affected, *self._stale])
        self._stale = [each for each in waiting if each in files.opened]
        if self._task:
            self._task.cancel()
        self._task = asyncio.create_task(self._check_all())

    def add(self, path: Path, reply: Reply) -> None:
        known = self.known.setdefault(path, Known())
        is_first = not known.remarks
        known.remarks |= dict.fromkeys(reply.remarks)
        known.explanations |= {each.line: each.text for each in reply.explanations}
        known.offers += reply.offers
        self.words |= reply.words
        if reply.remarks or (is_first and (reply.last or reply.words)):
            self._publish(path, [self._diagnostic(path, remark) for remark in known.remarks])

    async def _check_all(self) -> None:
        await asyncio.sleep(_QUIET_SECONDS)
        while self._stale:
            await self._check(self._stale[0])
            self._stale.pop(0)

    async def _check(self, path: Path) -> None:
        known = self.known[path]
        known.offers.clear()  # an earlier check of this text may have been cut short
        if self._files.places(path).read.strip():
            await self.prover.ask(self._files.request(path), lambda reply: self.add(path, reply))
        else:
            self.add(path, Reply(last=True))
        known.is_complete.set()

    def _diagnostic(self, path: Path, remark: Remark) -> types.Diagnostic:
        """One about another file stands at a `load`, with the way to its place."""
        place, message, related = remark.position, remark.message, None
        line, column = (place.line, place.column) if place else (0, 0)
        if place and Path(place.file) != path:
            other = Path(place.file)
            there = types.Location(self._files.uri(other), self._extent(other, line, column))
            related = [types.DiagnosticRelatedInformation(there, "the place")]
            message, (line, column) = f"{other.name}:{line}: {message}", self._load_of(path, other)
        return types.Diagnostic(
            self._extent(path, line, column),
            message,
            _SEVERITIES[remark.gravity],
            code=remark.code or None,
            source="hiddenprove",
            related_information=related,
        )

    def _load_of(self, path: Path, other: Path) -> tuple[int, int]:
        names = self._files.names(path)
        direct = (
            w for w in names.own.loads if (f := names.loaded(w)) and f.path.name == other.name
        )
        place = next((word.token.position for word in (*direct, *names.own.loads)), None)
        return (place.line, place.column) if place else (0, 0)

    def _extent(self, path: Path, line: int, column: int) -> types.Range:
        """The word at the column; or without a column, the whole line."""
        places = self._files.places(path)
        line = min(max(line, 1), len(places.lines))
        pattern = re.compile(r"[\w'-]+|\S" if column else r"\S.*")
        found = pattern.search(places.lines[line - 1], max(column - 1, 0))
        start, end = (found.start() + 1, found.end() + 1) if found else (column, column)
        return span(places.in_editor(line, start), places.in_editor(line, end))
