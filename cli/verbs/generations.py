"""`stackroom generations`."""

from pathlib import Path

import click

from stackroom.cli.context import open_library
from stackroom.cli.output import listing_options, print_listing


@click.command("generations")
@listing_options
def verb(output_format: str | None, output: Path | None) -> None:
    """List every batch: when, who, from where, how many, and its hash.

    \b
    Example:
      stackroom generations
    """
    print_listing(open_library().generations(), output_format, output)
