"""`stackroom rebuild`."""

import click

from stackroom.cli.context import open_library, text_or_json
from stackroom.cli.output import print_json


@click.command("rebuild")
@text_or_json
def verb(output_format: str) -> None:
    """Rebuild the projections from the log.

    \b
    Example:
      stackroom rebuild
    """
    generation = open_library().rebuild()
    if output_format == "json":
        print_json({"generation": generation})
    else:
        click.echo(f"Rebuilt the projections up to generation {generation}.")
