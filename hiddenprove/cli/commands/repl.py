from pathlib import Path

import click

from hiddenprove.cli.options import PATH, library_option, strict_option


@click.command("repl")
@click.argument("files", metavar="[FILE]...", nargs=-1, type=PATH)
@library_option
@strict_option
def command(files: list[Path], strict: bool) -> int:
    """Reduce terms and write proofs step by step, after loading the files."""
    from hiddenprove.cli.repl import converse

    return converse(files, strict)
