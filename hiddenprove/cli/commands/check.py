import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from hiddenprove.cli.exits import INTERRUPTED
from hiddenprove.cli.options import (
    PATH,
    batch_options,
    html_option,
    json_option,
    library_option,
    require_one_source_of_workers,
    strict_option,
    timeout_option,
    verbose_option,
)


@click.command("check")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option(
    "--only", metavar="NAME", multiple=True, help="Check this theorem; * and ? are wildcards."
)
@batch_options("all cores")
@timeout_option("Leave open a theorem that takes longer.")
@click.option("--watch", is_flag=True, help="Check again whenever a file is saved.")
@click.option(
    "--certificates", metavar="DIR", type=PATH, help="Save one certificate per theorem in DIR."
)
@html_option
@verbose_option
@strict_option
@library_option
@json_option
def command(
    paths: list[Path],
    only: list[str],
    jobs: int | None,
    timeout: float | None,
    no_cache: bool,
    watch: bool,
    scheduler: str | None,
    certificates: Path | None,
    junit: Path | None,
    html: Path | None,
    verbose: bool,
    strict: bool,
    as_json: bool,
) -> int:
    """Replay the proofs in .proof files and folders."""
    require_one_source_of_workers(jobs, scheduler)

    from hiddenprove.api.batching import Settings
    from hiddenprove.api.checking import check_proofs
    from hiddenprove.batch.runners import core_count
    from hiddenprove.cli.output import deliver

    jobs = jobs or core_count()
    settings = Settings(certificates, only, jobs, timeout, not no_cache, scheduler, progress=True)

    def check(inputs: dict[str, str] | None) -> int:
        return deliver(
            lambda recorder: check_proofs(recorder, paths, settings, inputs),
            as_json,
            verbose,
            junit=junit,
            strict=strict,
            html=html,
        )

    return _watch(paths, check) if watch else check(None)


def _watch(paths: Sequence[Path], check: Callable[[dict[str, str]], int]) -> int:
    from hiddenprove.batch.inputs import state_of
    from hiddenprove.batch.watching import proof_files, wait_for_change
    from hiddenprove.cli.output import write_lines

    while True:
        files = proof_files(paths)
        inputs = {file: state_of(file) for file in map(str, files)}
        if check(inputs) == INTERRUPTED:
            return INTERRUPTED
        write_lines(["watching for changes; Ctrl-C stops", ""], sys.stderr)
        wait_for_change(paths, files, inputs)
