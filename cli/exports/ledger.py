"""`stackroom export ledger`."""

from pathlib import Path

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.file_output import output_option, send


@click.command("ledger")
@as_of_option
@generation_option
@output_option
def verb(as_of: str | None, generation: int | None, output: Path | None) -> None:
    """Save the budget ledger for the Beancount accounting program.

    \b
    Example:
      stackroom export ledger --as-of 2024-06-30 -o library.beancount
    """
    send(open_library().export_ledger(as_of=as_of, generation=generation).encode(), output)
