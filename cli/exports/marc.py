"""`stackroom export marc`."""

from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.file_output import format_for, format_option, output_option, send

FORMS = ("marc", "xml", "mrk")


@click.command("marc")
@click.option("--journals", is_flag=True, help="Export the journals instead of the books.")
@click.option("--no-copies", is_flag=True, help="Leave out the 959 field for each copy.")
@click.option(
    "--holdings", is_flag=True, help="Export the journals, each followed by its holdings record."
)
@as_of_option
@generation_option
@format_option(*FORMS)
@output_option
def verb(
    journals: bool,
    holdings: bool,
    no_copies: bool,
    output_format: str | None,
    output: Path | None,
    **when: Any,
) -> None:
    """Save the catalogue as MARC 21.

    Each record is written as it was imported, with any edits made since.

    \b
    Example:
      stackroom export marc -o catalogue.mrc
      stackroom export marc --journals -o serials.xml
    """
    form, library = format_for(output_format, output, FORMS), open_library()
    data = library.export_records(
        "journals" if journals or holdings else "books",
        form,
        copies=not no_copies,
        holdings=holdings,
        **when,
    )
    send(data, output)
