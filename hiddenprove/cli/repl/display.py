"""What the interactive prover prints."""

import sys
from collections.abc import Iterable
from dataclasses import replace

from click import style

from hiddenprove.cli.output import write_lines
from hiddenprove.interactive.attempts import Attempt, openings
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.results import OpenCase, Result
from hiddenprove.report.diagnostics import diagnostic_lines
from hiddenprove.report.terminal import escape, width
from hiddenprove.report.text import open_case_lines, result_lines

TYPED = "<typed>"  # the file of a position in the line that was just entered


def say(*lines: str) -> None:
    write_lines([escape(line) for line in lines], sys.stdout)


def _is_unsaved(file: str) -> bool:
    return file.startswith("<") and file.endswith(">")


def diagnostic(found: Diagnostic, typed: str = "") -> None:
    place = found.position
    in_file = place is not None and not _is_unsaved(place.file)
    lines = diagnostic_lines(found if in_file else replace(found, position=None))
    if place and place.file == TYPED and place.column:
        margin = " " * width(escape(typed[: place.column - 1]))
        lines += [f"  | {escape(typed)}", f"  | {margin}{style('^', bold=True)}"]
    write_lines(lines, sys.stderr)


def results(found: Iterable[Result], brief: bool = False) -> None:
    """Lines of a text that is not saved yet would tell the reader nothing."""
    for result in found:
        if _is_unsaved(result.file):
            result = replace(result, file="", line=0)
        caveats = (replace(c, file="") if _is_unsaved(c.file) else c for c in result.caveats)
        result = replace(result, caveats=tuple(caveats))
        message = "" if result.message == "no proof is given" else result.message
        result = replace(result, message=message, open_cases=())
        if brief:
            result = replace(result, tree=None, trace=None, message="")
        write_lines(result_lines(result, verbose=brief), sys.stdout)


def open_case(case: OpenCase) -> None:
    write_lines(list(open_case_lines(case)), sys.stdout)


def case_list(attempt: Attempt) -> None:
    for number, address in enumerate(attempt.cases.open, 1):
        case = attempt.cases[address]
        title = " > ".join(case.goal.path) or attempt.name
        suggestion = case.stuck and case.stuck.suggestion
        advice = style(escape(f"  try: {suggestion}"), dim=True) if suggestion else ""
        mark = "*" if address == attempt.current else " "
        write_lines([f"{mark}{number:>2}  {escape(title)}{advice}"], sys.stdout)


def current_case(attempt: Attempt) -> None:
    if attempt.current is not None and (stuck := attempt.cases[attempt.current].stuck):
        steps = [] if attempt.current else openings(attempt.cases[()].goal)
        open_case(replace(stuck, reason="") if steps else stuck)
        if steps:
            say(f"  start   {', or '.join(steps)}")
