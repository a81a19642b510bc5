from pathlib import Path

import click

from hiddenprove.cli.options import PATH, html_option, json_option, strict_option, verbose_option


@click.command("audit")
@click.argument("paths", metavar="SPEC... SCORE...", nargs=-1, required=True, type=PATH)
@click.option("--fill", is_flag=True, help="Prove what the score leaves out, and print it.")
@html_option
@verbose_option
@strict_option
@json_option
def command(
    paths: list[Path], fill: bool, html: Path | None, verbose: bool, strict: bool, as_json: bool
) -> int:
    """Decide whether the passages of a CafeOBJ proof score add up to a proof."""
    from hiddenprove.api.auditing import audit_score
    from hiddenprove.cli.output import deliver

    return deliver(
        lambda recorder: audit_score(recorder, paths, fill),
        as_json,
        verbose,
        strict=strict,
        html=html,
    )
