"""`stackroom generations`."""

from pathlib import Path

import click

from stackroom.cli.context import open_library
from stackroom.cli.output import listing_options, print_listing


@click.command("generations")
@click.argument("number", type=int, required=False)
@listing_options
def verb(number: int | None, output_format: str | None, output: Path | None) -> None:
    """List every batch: when, who, from where, how many, and its hash. Or list what one held.

    \b
    Example:
      stackroom generations 41
    """
    library = open_library()
    listing = library.generations() if number is None else library.generation(number)
    print_listing(listing, output_format, output)
