"""The interactive prover: reads lines from a terminal or a pipe, and runs each as a command."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hiddenprove import __version__
from hiddenprove.cli.exits import BAD_INPUT, INTERRUPTED
from hiddenprove.languages.source import plain_text
from hiddenprove.logic.results import Report

from . import display
from .commands import execute
from .shell import Shell


def converse(files: Sequence[Path], strict: bool = False) -> int:
    """Return the exit code."""
    shell = Shell(strict)
    return _on_terminal(shell, files) if sys.stdin.isatty() else _from_pipe(shell, files)


def _run(shell: Shell, line: str) -> bool:
    line = " ".join(plain_text(line).replace("\t", " ").split("\n"))
    return shell.guarded(line, partial(execute, shell, line))


def _on_terminal(shell: Shell, files: Sequence[Path]) -> int:
    from .prompt import line_reader

    display.say(
        f"hiddenprove {__version__}. `help` lists the commands, Tab completes, Ctrl-D leaves."
    )
    read = line_reader(shell)
    for file in files:
        shell.guarded("", partial(shell.load, file))
    while not shell.leaving:
        try:
            for line in read().split("\n"):  # pasted text comes at once
                if not _run(shell, line):
                    break
        except KeyboardInterrupt:
            continue
        except EOFError:
            break
    if shell.unsaved:
        display.say("The theorems of this session were not saved; its commands are in the history.")
    return 0


def _from_pipe(shell: Shell, files: Sequence[Path]) -> int:
    """Nobody is there to go on after Ctrl-C, and a caller may test the exit code."""
    fine = [shell.guarded("", partial(shell.load, file)) for file in files]
    lines = (line.decode("utf-8-sig", "replace").rstrip("\r\n") for line in sys.stdin.buffer)
    while not (shell.leaving or shell.interrupted) and (line := next(lines, None)) is not None:
        fine.append(_run(shell, line))
    report, work = Report(shell.explored), shell.work
    if all(fine):
        fine.append(shell.guarded("", lambda: report.results.extend(shell.results(work, work.own))))
    return INTERRUPTED if shell.interrupted else report.exit_code if all(fine) else BAD_INPUT
