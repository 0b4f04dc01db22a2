"""`stackroom reprint`."""

from pathlib import Path

import click

from stackroom.cli.context import open_library
from stackroom.cli.output import listing_options, print_listing


@click.command("reprint")
@click.argument("reference")
@listing_options
def verb(reference: str, output_format: str | None, output: Path | None) -> None:
    """Print an issued report again, exactly as it was.

    REFERENCE is the code that is printed on the report.

    \b
    Example:
      stackroom reprint R12-3FA9-C2D1 -o budget.pdf
    """
    print_listing(open_library().reprint(reference), output_format, output)
