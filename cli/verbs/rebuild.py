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
@click.option(
    "--into",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Make a copy of the library in this new folder.",
)
@text_or_json
def verb(as_of: str | None, generation: int | None, into: Path | None, output_format: str) -> None:
    """Rebuild the working tables, or copy a past state.

    Reports are read from working tables (the projections), which can always be made again from the
    log of all entries. With --into, the library is left alone and a copy is made.

    \b
    Example:
      stackroom rebuild --generation 41 --into library-at-41
    """
    pause_collector()
    reached = open_library().rebuild(into=into, as_of=as_of, generation=generation)
    if output_format == "json":
        print_json({"generation": reached})
    elif into:
        when = f", without what is dated after {as_of}" if as_of else ""
        click.echo(
            f"Made {click.format_filename(into)}: the library at generation {reached}{when}."
        )
    else:
        click.echo(f"Rebuilt the projections up to generation {reached}.")
