"""Results and diagnostics, in the words of the command line."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from textwrap import dedent

from click import unstyle

from hiddenprove.editor.messages import Gravity, Remark
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import OpenCase, Result, Verdict
from hiddenprove.report.text import detail_lines, open_case_lines, standing

_GRAVITIES = {
    Verdict.PROVED: Gravity.NOTE,
    Verdict.CHECKED: Gravity.NOTE,
    Verdict.OPEN: Gravity.WARNING,
    Verdict.REFUTED: Gravity.ERROR,
    Verdict.INCONSISTENT: Gravity.ERROR,
}


def of_diagnostic(diagnostic: Diagnostic) -> Remark:
    return Remark(Gravity(diagnostic.severity), diagnostic.message, diagnostic.position)


def of_result(result: Result) -> Iterator[Remark]:
    """The verdict, and each case that stays open at a line of its own."""
    result = result.as_reported(strict=False)
    details = _text(detail_lines(replace(result, statement=""), verbose=False))
    # The first line is all that some editors show beside the code.
    kinds = ", ".join(dict.fromkeys(caveat.kind for caveat in result.caveats))
    heading = f"{standing(result)}{f' ({kinds})' if kinds else ''}: {result.name}"
    gravity = Gravity.WARNING if result.qualified else _GRAVITIES[result.verdict]
    place = Position(result.file, result.line)
    yield Remark(gravity, f"{heading}\n{details}".strip(), place, result.verdict)
    for case in result.open_cases:
        if case.line not in (0, result.line):
            yield Remark(Gravity.WARNING, case_text(case), replace(place, line=case.line))


def case_text(case: OpenCase) -> str:
    return _text(open_case_lines(replace(case, line=0)))


def _text(lines: Iterable[str]) -> str:
    return dedent(unstyle("\n".join(lines)))
