from pathlib import Path

import click

from hiddenprove.cli.options import PATH, html_option, json_option, library_option, timeout_option


def _sizes(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, int]:
    parts = [text.rpartition("=") for text in texts]
    if not all(number.strip().isdecimal() and len(number) < 6 for _, _, number in parts):
        raise click.BadParameter("expected N or SORT=N, as in --size Agent=3")
    return {sort.strip(): int(number) for sort, _, number in parts}


def _values(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    parts = [text.partition("=") for text in texts]
    if not all(term.strip() and value.strip() for term, _, value in parts):
        raise click.BadParameter("expected TERM=VALUE, as in --set limit=3")
    return {term.strip(): value.strip() for term, _, value in parts}


@click.command("explore")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=PATH)
@click.option("--config", metavar="FILE", type=PATH, help="For M.tla; the default is M.cfg.")
@click.option("--module", metavar="M", help="For .spec and CafeOBJ; the default is the last one.")
@click.option(
    "--invariant", "invariants", metavar="OP", multiple=True, help="A Boolean operator of M."
)
@click.option(
    "--size",
    "sizes",
    metavar="[SORT=]N",
    multiple=True,
    callback=_sizes,
    help="The number of values of a sort, or of each open sort; the default is 2.",
)
@click.option(
    "--set",
    "values",
    metavar="TERM=VALUE",
    multiple=True,
    callback=_values,
    help="The value of a parameter that the axioms leave open.",
)
@timeout_option("Leave open what takes longer.")
@click.option(
    "--max-states", metavar="N", type=click.IntRange(min=1), help="Leave open what needs more."
)
@html_option
@library_option
@json_option
def command(
    paths: list[Path],
    config: Path | None,
    module: str | None,
    invariants: tuple[str, ...],
    sizes: dict[str, int],
    values: dict[str, str],
    timeout: float | None,
    max_states: int | None,
    html: Path | None,
    as_json: bool,
) -> int:
    """Search a finite model: M.tla, F.hq with .smv models, .smv alone, M.spec or F.proof."""

    from hiddenprove.api.exploring import ModuleOptions, explore_files
    from hiddenprove.batch.recorder import Recorder
    from hiddenprove.cli.output import deliver
    from hiddenprove.engines.exploration import Limits
    from hiddenprove.report.progress import progress_line

    limits = Limits(max_states, timeout)
    options = ModuleOptions(module, invariants, sizes, values)

    def job(recorder: Recorder) -> None:
        quiet = Recorder()  # results are printed once the progress line is gone
        try:
            with progress_line(paths[0].name) as progress:
                explore_files(quiet, paths, config, limits, progress, options=options)
        finally:
            recorder.report.states = quiet.report.states
            recorder.add(*quiet.report.results, *quiet.report.diagnostics)

    return deliver(job, as_json, html=html)
