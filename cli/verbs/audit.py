"""`stackroom audit`."""

from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import open_library
from stackroom.cli.output import listing_options, print_listing
from stackroom.domain.kinds import REGISTERS


@click.command(
    "audit",
    params=[
        click.Option([f"--{kind}"], metavar="ID", help=f"Events that touch this {kind}.")
        for kind in sorted(REGISTERS)
    ],
)
@click.option("--former", type=click.IntRange(1), help="A deleted holder of the ID: 1 is the last.")
@click.option("--type", metavar="COMMAND", help="Events of this type.")
@click.option("--from", "first", metavar="DATE", help="Events dated this day or later.")
@click.option("--to", "last", metavar="DATE", help="Events dated this day or earlier.")
@click.option("--generation", type=int, metavar="N", help="Events of this batch.")
@click.option("--operator", metavar="NAME", help="Events that this operator entered.")
@click.option("--latest", type=click.IntRange(1), metavar="N", help="Only the last N of them.")
@listing_options
def verb(output_format: str | None, output: Path | None, **filters: Any) -> None:
    """List events in the order they were entered. Filters combine.

    \b
    Example:
      stackroom audit --book 7 --from 2024-01-01
    """
    given = {name: value for name, value in filters.items() if value is not None}
    print_listing(open_library().audit(**given), output_format, output)
