"""A diagnostic as text: the place, the cause, and the source line with a caret."""

from pathlib import Path

from click import style

from hiddenprove.languages.source import read_source
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from .terminal import escape, hang, width

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_CONTEXT = 70  # characters of a long line that are shown on each side of the caret


def diagnostic_lines(diagnostic: Diagnostic) -> list[str]:
    place = diagnostic.position
    where = style(f"{escape(str(place))}: ", bold=True) if place else ""
    severity = style(f"{diagnostic.severity}:", fg=_COLOURS[diagnostic.severity], bold=True)
    first, *rest = hang("  ", diagnostic.message)
    return [f"{where}{severity} {first.lstrip()}", *rest, *(_excerpt(place) if place else ())]


def _excerpt(place: Position) -> list[str]:
    line = _source_line(place)
    if not line.strip():
        return []
    at = max(place.column - 1, 0)
    before = escape(("..." if at > _CONTEXT else "") + line[max(at - _CONTEXT, 0) : at])
    after = escape(line[at : at + _CONTEXT] + ("..." if len(line) > at + _CONTEXT else ""))
    gutter = f"  {place.line} "
    lines = [f"{gutter}| {before}{after}"]
    if place.column:
        lines.append(f"{' ' * len(gutter)}| {' ' * width(before)}{style('^', bold=True)}")
    return lines


def _source_line(place: Position) -> str:
    path = Path(place.file)
    try:
        if place.line and path.is_file():
            return read_source(path).split("\n")[place.line - 1]
    except (InputError, OSError, IndexError):
        pass  # the diagnostic stands without it
    return ""
