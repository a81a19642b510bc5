"""A counterexample as a table. A star marks each value that differs from the state before."""

from collections.abc import Sequence

from click import style

from hiddenprove.logic.results import TraceState

from .terminal import escape, pad, width

MAX_WIDTH = 120
_CHANGED = "*"


def trace_lines(trace: Sequence[TraceState], loop: int | None) -> list[str]:
    """One row for each state; or, if that is too wide, each state's changes under its action."""
    observers = list(dict.fromkeys(name for state in trace for name in state.values))
    header = ["#", "action", *(" " + escape(name) for name in observers)]
    rows = []
    for index, state in enumerate(trace):
        cells = [str(index), escape(state.action or ("" if index else "(initial)"))]
        for name in observers:
            changed = index and state.values.get(name) != trace[index - 1].values.get(name)
            cells.append((_CHANGED if changed else " ") + escape(state.values.get(name, "")))
        rows.append(cells)
    widths = [max(map(width, column)) for column in zip(header, *rows, strict=True)]
    if sum(widths) + 2 * len(widths) <= MAX_WIDTH:
        lines = [_row(cells, widths) for cells in (header, *rows)]
    else:
        lines = _changes(header, rows)
    return lines if loop is None else [*lines, f"then back to state {loop}, for ever"]


def _row(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = [*map(pad, cells[:-1], widths), cells[-1]]
    return "  ".join([*padded[:2], *map(_highlight, padded[2:])]).rstrip()


def _changes(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    lines = []
    for index, (number, action, *cells) in enumerate(rows):
        lines.append(f"{number}  {action}")
        for name, cell in zip(header[2:], cells, strict=True):
            if not index or cell.startswith(_CHANGED):
                lines.append("   " + _highlight(f"{cell[0]}{name} = {cell[1:]}"))
    return lines


def _highlight(cell: str) -> str:
    return style(cell, fg="yellow", bold=True) if cell.startswith(_CHANGED) else cell
