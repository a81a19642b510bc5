"""Runs a command's job and prints its report."""

import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import TextIO

import click

from hiddenprove.batch.files import write_atomically
from hiddenprove.batch.recorder import Finding, Recorder
from hiddenprove.batch.stack import on_deep_stack
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.results import Reduction, Result
from hiddenprove.report.as_json import report_json
from hiddenprove.report.text import reduction_lines, result_lines, summary_lines

from .exits import BAD_INPUT, BROKEN_PIPE, INTERRUPTED


def deliver(
    job: Callable[[Recorder], None],
    as_json: bool,
    verbose: bool = False,
    *,
    strict: bool = False,
    junit: Path | None = None,
    html: Path | None = None,
) -> int:
    """Return the exit code. What was found before a failure or Ctrl-C is still reported."""
    recorder = Recorder(lambda finding: None if as_json else _show(finding, verbose), strict)
    interrupted = False
    try:
        with redirect_stdout(sys.stderr if as_json else sys.stdout):
            recorder.run(job)
    except KeyboardInterrupt:
        recorder.error("interrupted")
        interrupted = True

    def conclude() -> list[str]:
        _save(recorder, junit, "junit")
        _save(recorder, html, "html")
        return [report_json(recorder.report)] if as_json else summary_lines(recorder.report)

    write_lines(on_deep_stack(conclude), sys.stdout)
    return INTERRUPTED if interrupted else recorder.report.exit_code


def _save(recorder: Recorder, path: Path | None, form: str) -> None:
    """Write a report file. `form` names a module of `report` that has `render(report) -> str`."""
    if path is not None:
        with recorder.guard(Position(str(path))):
            render = import_module(f"hiddenprove.report.{form}").render
            write_atomically(path, render(recorder.report))


def _show(finding: Finding, verbose: bool) -> None:
    if isinstance(finding, Result):
        write_lines(result_lines(finding, verbose), sys.stdout)
    elif isinstance(finding, Reduction):
        write_lines(reduction_lines(finding), sys.stdout)
    else:
        from hiddenprove.report.diagnostics import diagnostic_lines

        write_lines(diagnostic_lines(finding), sys.stderr)


def write_lines(lines: Sequence[str], stream: TextIO) -> None:
    """Styles reach a terminal only. If the stream fails, the program ends."""
    colour = False if os.environ.get("NO_COLOR") else None
    try:
        click.echo("".join(line + "\n" for line in lines), stream, nl=False, color=colour)
    except OSError as error:
        # Python flushes the stream again as it exits, and would print that failure too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(BROKEN_PIPE)
        click.echo(f"error: cannot write the report: {error.strerror}", err=True)
        sys.exit(BAD_INPUT)


def for_source_text(stream: TextIO) -> TextIO:
    """What goes to a file or pipe must load again, so it is UTF-8 whatever the locale says."""
    if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
        stream.reconfigure(encoding="utf-8")
    return stream
