"""Options that several commands share."""

import math
from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import TypeVar

import click

# Jobs check their own paths, so that one bad path does not hide the results of the others.
PATH = click.Path(path_type=Path, readable=False)
_INPUT_SUFFIXES = (".proof", ".spec", ".cafe", ".mod", ".tla", ".cfg", ".smv", ".hq", ".cert")
_Command = TypeVar("_Command", bound=Callable[..., object])


def report_file(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    """If the name is forgotten, the first input takes its place, and must not be overwritten."""
    if path is not None and path.suffix.lower() in _INPUT_SUFFIXES:
        raise click.BadParameter(f"{path} is named like an input; give the report its own name.")
    if path is not None and path.exists() and not path.is_file():
        raise click.BadParameter(f"{path} is not a file.")
    return path


def _seconds(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter("it needs a positive number of seconds.")
    return value


def _use_library(context: click.Context, option: click.Parameter, places: tuple[str, ...]) -> None:
    if places:
        from hiddenprove.languages.module_path import using_module_path, with_library
        from hiddenprove.logic.diagnostics import InputError

        try:
            context.with_resource(using_module_path(with_library(places)))
        except InputError as error:
            raise click.BadParameter(f"{error.diagnostic.message}.") from None


def timeout_option(effect: str) -> Callable[[_Command], _Command]:
    return click.option("--timeout", metavar="SECONDS", type=float, callback=_seconds, help=effect)


module_option = click.option(
    "--module", metavar="M", help="The module that defines the invariants."
)
library_option = click.option(
    "--library",
    metavar="PATH",
    multiple=True,
    callback=_use_library,
    expose_value=False,
    help="Look for TLA+ modules in this folder or .jar too, before those of TLA_LIBRARY.",
)
using_option = click.option(
    "--using", metavar="NAME", multiple=True, help="A candidate lemma; never assumed."
)
force_option = click.option("--force", is_flag=True, help="Let -o replace a file.")
strict_option = click.option(
    "--strict", is_flag=True, help="Leave open what is proved only with caveats."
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


def batch_options(workers: str) -> Callable[[_Command], _Command]:
    """`--jobs`, `--no-cache`, `--scheduler` and `--junit`. `workers` is the default number."""
    options = (
        click.option(
            "-j",
            "--jobs",
            metavar="N",
            type=click.IntRange(min=1),
            help=f"Workers; default: {workers}.",
        ),
        click.option("--no-cache", is_flag=True, help="Neither read nor write the cache."),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
        click.option(
            "--junit", metavar="FILE", type=PATH, callback=report_file, help="Also write JUnit XML."
        ),
    )
    return lambda command: reduce(lambda inner, option: option(inner), options[::-1], command)


def require_one_source_of_workers(jobs: int | None, scheduler: str | None) -> None:
    if scheduler is not None and jobs is not None:
        raise click.UsageError("With --scheduler, the cluster sets the number of workers.")
