import sys
from pathlib import Path

import click

from hiddenprove.cli.options import PATH, json_option, strict_option


@click.command("run")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@strict_option
@json_option
def command(files: list[Path], strict: bool, as_json: bool) -> int:
    """Execute CafeOBJ files in order, and print each reduction."""
    from hiddenprove.api.running import run_scripts
    from hiddenprove.cli.output import deliver, write_lines
    from hiddenprove.report.terminal import escape

    def say(line: str) -> None:
        write_lines([escape(line)], sys.stdout)

    return deliver(lambda recorder: run_scripts(recorder, files, say), as_json, strict=strict)
