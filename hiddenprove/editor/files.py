"""The texts that the editor has open, and those on the disk."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from lsprotocol import types
from pygls.uris import from_fs_path

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.module_path import module_path
from hiddenprove.languages.source import read_source
from hiddenprove.logic.diagnostics import InputError

from .messages import Request
from .text.clauses import language_of
from .text.names import Names
from .text.outlines import Outline, outline
from .text.places import Place, Places

_MOST_FILES_LISTED = 20_000


def span(start: Place, end: Place) -> types.Range:
    return types.Range(types.Position(*start), types.Position(*end))


class Files:
    """`units` gives the length of a string as the editor counts it."""

    def __init__(self, units: Callable[[str], int]) -> None:
        self._units = units
        self._outlines: dict[Path, tuple[str, Outline]] = {}
        self._open: dict[Path, tuple[str, str, Places]] = {}

    @property
    def opened(self) -> list[Path]:
        return list(self._open)

    def put(self, path: Path, uri: str, text: str) -> None:
        self._open[path] = uri, text, Places(text, path, self._units)

    def close(self, path: Path) -> None:
        self._open.pop(path, None)

    def uri(self, path: Path) -> str:
        """An open file's is as the editor spells it."""
        return self._open[path][0] if path in self._open else from_fs_path(str(path)) or ""

    def request(self, path: Path) -> Request:
        buffers = {str(own): text for own, (_, text, _) in self._open.items()}
        return Request(str(path), buffers, tuple(module_path()))

    def places(self, path: Path) -> Places:
        if path in self._open:
            return self._open[path][2]
        try:
            text = read_source(path)
        except InputError:
            text = ""
        return Places(text, path, self._units)

    def outline(self, path: Path) -> Outline | None:
        if path not in self._open and not os.path.isfile(path):
            return None
        text = self.places(path).read
        if path not in self._outlines or self._outlines[path][0] != text:
            self._outlines[path] = text, outline(text, path)
        return self._outlines[path][1]

    def names(self, path: Path) -> Names:
        return Names(self.outline(path) or Outline(path), self.outline)

    def offset(self, path: Path, at: types.Position) -> int:
        """In the text as it is read."""
        places = self.places(path)
        line, column = places.from_editor(at.line, at.character)
        return sum(len(text) + 1 for text in places.lines[: line - 1]) + column - 1

    def location(self, first: Token, last: Token | None = None) -> types.Location:
        last = last or first
        path, start, end = Path(first.position.file), first.position, last.source.position(last.end)
        place = self.places(path).in_editor
        extent = span(place(start.line, start.column), place(end.line, end.column))
        return types.Location(self.uri(path), extent)

    def around(self, root: str | None) -> Iterator[Path]:
        """The open files, and those in one of our languages under this folder."""
        yield from self._open
        for path in islice(_walk(root), _MOST_FILES_LISTED) if root else ():
            if language_of(path) and path not in self._open:
                yield path


def _walk(root: str) -> Iterator[Path]:
    for folder, inner, names in os.walk(root):
        inner[:] = sorted(name for name in inner if not name.startswith("."))
        yield from (Path(folder, name) for name in sorted(names))
