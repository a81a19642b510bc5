from pathlib import Path

import click

from hiddenprove.cli.options import PATH, html_option, json_option, timeout_option


@click.command("explore")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=PATH)
@click.option("--config", metavar="FILE", type=PATH, help="For M.tla; the default is M.cfg.")
@timeout_option("Leave open what takes longer.")
@click.option(
    "--max-states", metavar="N", type=click.IntRange(min=1), help="Leave open what needs more."
)
@html_option
@json_option
def command(
    paths: list[Path],
    config: Path | None,
    timeout: float | None,
    max_states: int | None,
    html: Path | None,
    as_json: bool,
) -> int:
    """Search a finite model: M.tla, or F.hq with .smv models, or .smv models alone."""

    from hiddenprove.api.exploring import explore_files
    from hiddenprove.batch.recorder import Recorder
    from hiddenprove.cli.output import deliver
    from hiddenprove.engines.exploration import Limits
    from hiddenprove.report.progress import progress_line

    def job(recorder: Recorder) -> None:
        quiet = Recorder()  # results are printed once the progress line is gone
        try:
            with progress_line(paths[0].name) as progress:
                explore_files(quiet, paths, config, Limits(max_states, timeout), progress)
        finally:
            recorder.report.states = quiet.report.states
            recorder.add(*quiet.report.results, *quiet.report.diagnostics)

    return deliver(job, as_json, html=html)
