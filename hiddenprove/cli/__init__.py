"""The command line. Each module of `commands` defines one `command`, named after the module."""

import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import takewhile
from typing import NoReturn

import click

from hiddenprove import __version__

from . import commands
from .exits import BAD_INPUT, INTERRUPTED


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="%(prog)s %(version)s")
def program() -> None:
    """Prove theorems about concurrent protocols and data, by equational reasoning.

    Exit codes: 0 proved or checked, 1 refuted or inconsistent, 2 bad input, 3 open.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = program.main(arguments, "hiddenprove", standalone_mode=False)
    except click.Abort:
        code = INTERRUPTED
    except Exception as error:
        code = _report_failure(error, "--json" in takewhile("--".__ne__, arguments))
    sys.exit(code)


def _report_failure(error: Exception, as_json: bool) -> int:
    """For what goes wrong outside a job, perhaps before the options are understood."""
    if isinstance(error, click.ClickException) and not as_json:
        error.show()
        return BAD_INPUT

    from hiddenprove.batch.recorder import Recorder

    from .output import deliver

    def job(recorder: Recorder) -> None:
        if not isinstance(error, click.ClickException):
            raise error
        recorder.error(error.format_message())

    return deliver(job, as_json)
