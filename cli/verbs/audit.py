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
        click.Option(
            [f"--{kind}"], metavar="ID", help=f"Only entries about this {kind.replace('-', ' ')}."
        )
        for kind in sorted(REGISTERS)
    ],
)
@click.option(
    "--former",
    type=click.IntRange(1),
    metavar="N",
    help="A deleted record that had this ID. 1 is the most recent.",
)
@click.option(
    "--type", metavar="COMMAND", help="Only entries made with this command, such as charge-book."
)
@click.option("--from", "first", metavar="DATE", help="Only entries dated this day or later.")
@click.option("--to", "last", metavar="DATE", help="Only entries dated this day or earlier.")
@click.option("--generation", type=int, metavar="N", help="Only entries of batch number N.")
@click.option("--operator", metavar="NAME", help="Only entries that this person made.")
@click.option("--latest", type=click.IntRange(1), metavar="N", help="Only the last N entries.")
@listing_options
def verb(output_format: str | None, output: Path | None, **filters: Any) -> None:
    """List who entered what, and when.

    Entries come in the order they were made. With several options, an entry must match them all.

    \b
    Example:
      stackroom audit --book 7 --from 2024-01-01
    """
    given = {name: value for name, value in filters.items() if value is not None}
    print_listing(open_library().audit(**given), output_format, output)
