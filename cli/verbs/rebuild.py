"""`stackroom rebuild`."""

from pathlib import Path

import click

from stackroom.cli.context import (
    as_of_option,
    generation_option,
    open_library,
    pause_collector,
    text_or_json,
)
from stackroom.cli.output import print_json


@click.command("rebuild")
@as_of_option
@generation_option
@click.option("--into", type=click.Path(path_type=Path), metavar="DIR", help="A new folder.")
@text_or_json
def verb(as_of: str | None, generation: int | None, into: Path | None, output_format: str) -> None:
    """Rebuild the projections from the log, or the library as it once stood in a new folder.

    \b
    Example:
      stackroom rebuild --generation 41 --into before-the-mistake
    """
    pause_collector()
    reached = open_library().rebuild(into=into, as_of=as_of, generation=generation)
    if output_format == "json":
        print_json({"generation": reached})
    elif into:
        cut = f", without what is dated after {as_of}" if as_of else ""
        click.echo(f"Made {click.format_filename(into)}: the library at generation {reached}{cut}.")
    else:
        click.echo(f"Rebuilt the projections up to generation {reached}.")
