"""`stackroom export ledger`."""

from pathlib import Path

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.output import write_file


@click.command("ledger")
@as_of_option
@generation_option
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write to this file."
)
def verb(as_of: str | None, generation: int | None, output: Path | None) -> None:
    """The budget ledger as Beancount text, which other accounting programs can check.

    \b
    Example:
      stackroom export ledger --as-of 2024-06-30 -o library.beancount
    """
    data = open_library().export_ledger(as_of=as_of, generation=generation).encode()
    if output:
        write_file(output, data)
    else:
        click.echo(data, nl=False)
