from __future__ import annotations

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hiddenprove.cli.options import (
    PATH,
    force_option,
    json_option,
    library_option,
    module_option,
    strict_option,
    timeout_option,
    using_option,
)

if TYPE_CHECKING:
    from hiddenprove.batch.recorder import Recorder


@click.command("export")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=PATH)
@module_option
@click.option("--invariant", "invariants", metavar="NAME", multiple=True, help="Export this one.")
@using_option
@timeout_option("Limit the search for a proof.")
@click.option("-o", "--output", metavar="FILE", type=PATH, help="Write the score to a file.")
@force_option
@strict_option
@library_option
@json_option
def command(
    paths: list[Path],
    module: str | None,
    invariants: list[str],
    using: list[str],
    timeout: float | None,
    output: Path | None,
    force: bool,
    strict: bool,
    as_json: bool,
) -> int:
    """Write proofs of invariants as a classical score, for CafeOBJ to replay."""
    if (module or invariants or using or len(paths) > 1) and not (module and invariants):
        raise click.UsageError("Give both --module and --invariant, or one .proof file alone.")
    if as_json and output is None:
        raise click.UsageError("--json needs -o, since the report takes standard output.")

    from hiddenprove.api.exporting import export_score
    from hiddenprove.cli.output import deliver, for_source_text, write_lines

    scores: list[str] = []

    def job(recorder: Recorder) -> None:
        export_score(
            recorder, paths, scores.append, module, invariants, using, timeout, output, force
        )

    with redirect_stdout(sys.stdout if output else sys.stderr):
        code = deliver(job, as_json, strict=strict)
    write_lines(
        [line for score in scores for line in score.splitlines()], for_source_text(sys.stdout)
    )
    return code
