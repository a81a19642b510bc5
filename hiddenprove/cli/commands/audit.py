from pathlib import Path

import click

from hiddenprove.cli.options import (
    PATH,
    batch_options,
    html_option,
    json_option,
    require_one_source_of_workers,
    strict_option,
    timeout_option,
    verbose_option,
)


@click.command("audit")
@click.argument("paths", metavar="SPEC... SCORE...", nargs=-1, required=True, type=PATH)
@click.option("--fill", is_flag=True, help="Prove what the score leaves out, and print it.")
@batch_options("one")
@timeout_option("Leave open an invariant that takes longer.")
@html_option
@verbose_option
@strict_option
@json_option
def command(
    paths: list[Path],
    fill: bool,
    jobs: int | None,
    no_cache: bool,
    scheduler: str | None,
    junit: Path | None,
    timeout: float | None,
    html: Path | None,
    verbose: bool,
    strict: bool,
    as_json: bool,
) -> int:
    """Decide whether the passages of a CafeOBJ proof score add up to a proof."""
    require_one_source_of_workers(jobs, scheduler)
    from hiddenprove.api.auditing import audit_score
    from hiddenprove.api.batching import Settings
    from hiddenprove.cli.output import deliver

    settings = Settings(None, (), jobs, timeout, not no_cache, scheduler, progress=True)
    return deliver(
        lambda recorder: audit_score(recorder, paths, fill, settings),
        as_json,
        verbose,
        strict=strict,
        junit=junit,
        html=html,
    )
