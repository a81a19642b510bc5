"""Code actions, and the edits that they make."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lsprotocol import types

from hiddenprove.batch.codec import dump

from .checking import Known
from .files import Files, span
from .messages import Replacement

COMMAND = "hiddenprove.rewrite"


def code_actions(
    files: Files, known: Known, path: Path, extent: types.Range
) -> Iterator[types.CodeAction]:
    place, fix = files.places(path).from_editor, types.CodeActionKind.QuickFix
    first, last = (place(end.line, end.character)[0] for end in (extent.start, extent.end))
    for offer in (each for each in known.offers if each.first <= last and first <= each.last):
        if offer.order:
            command = types.Command(offer.title, COMMAND, arguments=[str(path), dump(offer.order)])
            yield types.CodeAction(offer.title, fix, command=command)
        elif edit := workspace_edit(files, path, offer.replacements):
            yield types.CodeAction(offer.title, fix, edit=edit)


def workspace_edit(
    files: Files, path: Path, replacements: Sequence[Replacement]
) -> types.WorkspaceEdit | None:
    """None if a text that is to be replaced has been edited meanwhile."""
    places, edits = files.places(path), []
    for each in replacements:
        starts = [found.start() for found in re.finditer(re.escape(each.old), places.read)]
        if not starts:
            return None
        distances = (abs(places.read.count("\n", 0, start) + 1 - each.line) for start in starts)
        _, start = min(zip(distances, starts, strict=True))
        extent = span(places.of_offset(start), places.of_offset(start + len(each.old)))
        edits.append(types.TextEdit(extent, each.new))
    return types.WorkspaceEdit({files.uri(path): edits})
