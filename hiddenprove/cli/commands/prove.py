from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from hiddenprove.cli.options import (
    PATH,
    force_option,
    html_option,
    json_option,
    library_option,
    module_option,
    strict_option,
    timeout_option,
    using_option,
    verbose_option,
)

if TYPE_CHECKING:
    from hiddenprove.batch.recorder import Recorder


@click.command("prove")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=PATH)
@module_option
@click.option("--invariant", "invariants", metavar="NAME", multiple=True, help="Prove this one.")
@using_option
@click.option("--spec", metavar="NAME", help="TLA+: the specification formula.")
@click.option("--config", metavar="FILE", type=PATH, help="TLA+: values for the constants.")
@click.option(
    "--property", "properties", metavar="NAME", multiple=True, help="TLA+: a temporal property."
)
@click.option("--variant", metavar="EXPR", help="TLA+: a measure that decreases, for --property.")
@timeout_option("Leave open what takes longer.")
@click.option("-o", "--output", metavar="FILE", type=PATH, help="Write the proofs found.")
@force_option
@html_option
@verbose_option
@strict_option
@library_option
@json_option
def command(
    paths: list[Path],
    module: str | None,
    invariants: list[str],
    using: list[str],
    spec: str | None,
    config: Path | None,
    properties: list[str],
    variant: str | None,
    timeout: float | None,
    output: Path | None,
    force: bool,
    html: Path | None,
    verbose: bool,
    strict: bool,
    as_json: bool,
) -> int:
    """Search for proofs, with their lemmas, or for counterexamples."""
    tla = any(path.suffix.lower() == ".tla" for path in paths)
    if tla and (len(paths) > 1 or module):
        raise click.UsageError("A .tla file is given alone, and without --module.")
    if not tla and (spec or config or properties or variant):
        raise click.UsageError("--spec, --config, --property and --variant need a .tla file.")

    from hiddenprove.api import proving
    from hiddenprove.cli.output import deliver

    def job(recorder: Recorder) -> None:
        if tla:
            from hiddenprove.api.proving_tla import prove_tla

            proving.require_writable(output, force)
            prove_tla(
                recorder, paths[0], spec, invariants, using, config, properties, variant, timeout,
                output,
            )  # fmt: skip
        else:
            proving.prove_files(recorder, paths, module, invariants, using, timeout, output, force)

    return deliver(job, as_json, verbose, strict=strict, html=html)
