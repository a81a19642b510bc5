from __future__ import annotations

from pathlib import Path

import click

from hiddenprove.cli.options import (
    PATH,
    batch_options,
    force_option,
    html_option,
    json_option,
    library_option,
    module_option,
    require_one_source_of_workers,
    strict_option,
    timeout_option,
    using_option,
    verbose_option,
)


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
@batch_options("all cores")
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
    jobs: int | None,
    no_cache: bool,
    scheduler: str | None,
    junit: Path | None,
    html: Path | None,
    verbose: bool,
    strict: bool,
    as_json: bool,
) -> int:
    """Search for proofs, with their lemmas, or for counterexamples."""
    require_one_source_of_workers(jobs, scheduler)
    from hiddenprove.api.batching import Settings
    from hiddenprove.api.proving import prove_files
    from hiddenprove.batch.jobs import Request
    from hiddenprove.batch.runners import core_count
    from hiddenprove.cli.output import deliver

    asked = Request(
        "prove",
        tuple(map(str, paths)),
        module,
        tuple(invariants),
        tuple(using),
        spec,
        None if config is None else str(config),
        tuple(properties),
        variant,
        None if output is None else str(output),
    )
    settings = Settings(
        jobs=jobs or core_count(),
        cache=not no_cache,
        scheduler=scheduler,
        progress=True,
        total_time=timeout,
    )
    return deliver(
        lambda recorder: prove_files(recorder, asked, force, settings),
        as_json,
        verbose,
        strict=strict,
        junit=junit,
        html=html,
    )
