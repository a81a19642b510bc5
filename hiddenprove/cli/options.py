"""Options that several commands share."""

import math
from pathlib import Path

import click

# Jobs check their own paths, so that one bad path does not hide the results of the others.
PATH = click.Path(path_type=Path, readable=False)
_INPUT_SUFFIXES = (".proof", ".spec", ".cafe", ".mod", ".tla", ".cfg", ".smv", ".hq", ".cert")


def report_file(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    """If the name is forgotten, the first input takes its place, and must not be overwritten."""
    if path is not None and path.suffix.lower() in _INPUT_SUFFIXES:
        raise click.BadParameter(f"{path} is named like an input; give the report its own name.")
    if path is not None and path.exists() and not path.is_file():
        raise click.BadParameter(f"{path} is not a file.")
    return path


def seconds(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter("it needs a positive number of seconds.")
    return value


junit_option = click.option(
    "--junit", metavar="FILE", type=PATH, callback=report_file, help="Also write JUnit XML."
)
html_option = click.option(
    "--html", metavar="FILE", type=PATH, callback=report_file, help="Also write an HTML page."
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the report as one JSON object."
)
verbose_option = click.option(
    "-v", "--verbose", is_flag=True, help="Show statements, proof trees and every open case."
)
