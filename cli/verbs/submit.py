"""`stackroom submit`."""

from typing import Any

import click

from stackroom.cli.batch_options import batch_options
from stackroom.cli.context import open_library
from stackroom.cli.outcome import print_outcome


@click.command("submit")
@click.option("--type", metavar="COMMAND", help="The command of rows that name none.")
@click.option("--again", is_flag=True, help="Submit a batch that is already in.")
@batch_options
def verb(files: tuple[str, ...], output_format: str, **options: Any) -> None:
    """Submit files of commands as one batch, all or nothing.

    A file is JSON Lines, a JSON array, CSV, TSV or XLSX; `-` is standard input.

    \b
    Example:
      stackroom submit monday.jsonl --keep-going --rejects mend.jsonl
      stackroom submit loans.xlsx --type charge-book
    """
    print_outcome(open_library().submit_files(*files, **options), output_format)
