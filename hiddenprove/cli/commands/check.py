from pathlib import Path

import click

from hiddenprove.cli.options import PATH, json_option, verbose_option


@click.command("check")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option(
    "--certificates", metavar="DIR", type=PATH, help="Save one certificate per theorem in DIR."
)
@verbose_option
@json_option
def command(paths: list[Path], certificates: Path | None, verbose: bool, as_json: bool) -> int:
    """Replay the proofs in .proof files and folders."""
    from hiddenprove.api.checking import check_proofs
    from hiddenprove.cli.output import deliver

    return deliver(lambda recorder: check_proofs(recorder, paths, certificates), as_json, verbose)
