from __future__ import annotations

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hiddenprove.cli.options import PATH, json_option, library_option

if TYPE_CHECKING:
    from hiddenprove.batch.recorder import Recorder


@click.command("translate")
@click.argument("path", metavar="FILE", type=PATH)
@click.option("--spec", metavar="NAME", help="The specification formula; the default is Spec.")
@click.option("--invariant", "invariants", metavar="NAME", multiple=True, help="Only this one.")
@click.option("--config", metavar="FILE", type=PATH, help="Values for the constants.")
@library_option
@json_option
def command(
    path: Path, spec: str | None, invariants: list[str], config: Path | None, as_json: bool
) -> int:
    """Print a TLA+ module, or a .spec file's actions, as equations."""
    from hiddenprove.api.translating import translate_file
    from hiddenprove.cli.output import deliver, for_source_text, write_lines

    specification = for_source_text(sys.stdout)

    def job(recorder: Recorder) -> None:
        text = translate_file(recorder, path, spec, invariants, config)
        write_lines(text.splitlines(), sys.stderr if as_json else specification)

    if as_json:
        return deliver(job, as_json)
    with redirect_stdout(sys.stderr):  # only the specification goes to standard output
        return deliver(job, as_json)
