from __future__ import annotations

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hiddenprove.cli.options import PATH, json_option

if TYPE_CHECKING:
    from hiddenprove.batch.recorder import Recorder


@click.command("examples")
@click.argument("folder", metavar="DIR", type=PATH)
@json_option
def command(folder: Path, as_json: bool) -> int:
    """Copy the example specifications and proofs into DIR, as a starter project."""
    from hiddenprove.api.examples import copy_examples
    from hiddenprove.cli.output import deliver

    def job(recorder: Recorder) -> None:
        count = len(copy_examples(folder))
        proof = shlex.quote(str(folder / "proofs"))
        click.echo(f"{count} new file{'s' * (count != 1)} in {folder}")
        click.echo(f"Next: hiddenprove check {proof}")

    return deliver(job, as_json)
