"""Prints every figure as a row of a Markdown table."""

import pkgutil
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import click

from . import areas
from .measure import Command, Failed, Figure, measure

AREAS = sorted(module.name for module in pkgutil.iter_modules(areas.__path__))
HEADER = ("Figure", "Wall", "CPU", "Peak memory", "Peer")


@click.command()
@click.argument("names", metavar="[AREA]...", nargs=-1, type=click.Choice(AREAS))
@click.option("--runs", default=3, show_default=True, type=click.IntRange(1), help="Per figure.")
def main(names: tuple[str, ...], runs: int) -> None:
    """Measure the figures of the named areas, or of all. Exit 1 if a measured command fails."""
    _print_row(*HEADER)
    _print_row(*("---" for _ in HEADER))
    failed = False
    for name in names or AREAS:
        with tempfile.TemporaryDirectory() as scratch:
            for figure in import_module(f"{areas.__name__}.{name}").figures(Path(scratch)):
                try:
                    _print_row(figure.name, *_own_cells(figure, runs), _peer(figure.peer, runs))
                except Failed as failure:
                    failed = True
                    _print_row(figure.name, f"failed: {failure}", "", "", "")
    raise SystemExit(failed)


def _own_cells(figure: Figure, runs: int) -> list[str]:
    cost = measure(figure.command, runs)
    return [f"{cost.wall:.2f} s", f"{cost.cpu:.2f} s", f"{cost.megabytes:.0f} MB"]


def _peer(peer: Command | None, runs: int) -> str:
    if peer is None:
        return ""
    if not shutil.which(peer.words[0]):
        return f"{peer.tool}: not installed"
    try:
        cost = measure(peer, runs)
    except Failed as failure:
        return f"{peer.tool}: {failure}"
    return f"{peer.tool}: {cost.wall:.2f} s, {cost.cpu:.2f} s CPU, {cost.megabytes:.0f} MB"


def _print_row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
