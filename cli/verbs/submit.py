"""`stackroom submit`."""

from typing import Any

import click

from stackroom.cli.context import open_library, operator_option, text_or_json
from stackroom.cli.outcome import print_outcome


@click.command("submit")
@click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True))
@click.option("--date", metavar="DATE", help="For commands that have no date; else today.")
@click.option("--dry-run", is_flag=True, help="Check everything and write nothing.")
@click.option("--keep-going", is_flag=True, help="Keep the good commands if some are refused.")
@click.option("--rejects", type=click.Path(dir_okay=False), help="Save refused lines here.")
@click.option("--again", is_flag=True, help="Submit a batch that is already in.")
@operator_option
@text_or_json
def verb(files: tuple[str, ...], output_format: str, **options: Any) -> None:
    """Submit files of commands as one batch, all or nothing. `-` is standard input.

    \b
    Example:
      stackroom submit monday.jsonl --keep-going --rejects mend.jsonl
    """
    print_outcome(open_library().submit_files(*files, **options), output_format)
