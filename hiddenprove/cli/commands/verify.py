from pathlib import Path

import click

from hiddenprove.cli.options import PATH, json_option, library_option, strict_option


@click.command("verify")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@strict_option
@library_option
@json_option
def command(paths: list[Path], strict: bool, as_json: bool) -> int:
    """Recheck saved certificates with no search for proofs.

    Each PATH is a .cert file from `check --certificates`, or a folder of them. The theorems and
    specifications are read again from their source files.
    """
    from hiddenprove.api.verifying import verify_certificates
    from hiddenprove.cli.output import deliver

    return deliver(lambda recorder: verify_certificates(recorder, paths), as_json, strict=strict)
