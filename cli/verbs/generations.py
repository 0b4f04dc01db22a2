"""`stackroom generations`."""

from pathlib import Path

import click

from stackroom.cli.context import open_library
from stackroom.cli.output import listing_options, print_listing


@click.command("generations")
@click.argument("number", type=int, required=False)
@listing_options
def verb(number: int | None, output_format: str | None, output: Path | None) -> None:
    """List the batches that have been entered.

    Each batch that was saved is a numbered generation. Give a NUMBER to see its entries.

    \b
    Example:
      stackroom generations 41
    """
    library = open_library()
    listing = library.generations() if number is None else library.generation(number)
    print_listing(listing, output_format, output)
