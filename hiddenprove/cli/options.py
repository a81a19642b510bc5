"""Options that several commands share."""

from pathlib import Path

import click

# Jobs check their own paths, so that one bad path does not hide the results of the others.
PATH = click.Path(path_type=Path, readable=False)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the report as one JSON object."
)
verbose_option = click.option(
    "-v", "--verbose", is_flag=True, help="Show statements, proof trees and every open case."
)
