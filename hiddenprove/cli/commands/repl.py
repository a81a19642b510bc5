from pathlib import Path

import click

from hiddenprove.cli.options import PATH


@click.command("repl")
@click.argument("files", metavar="[FILE]...", nargs=-1, type=PATH)
def command(files: list[Path]) -> int:
    """Reduce terms and write proofs step by step, after loading the files."""
    from hiddenprove.cli.repl import converse

    return converse(files)
