"""`stackroom export kbart`."""

from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.file_output import output_option, send


@click.command("kbart")
@as_of_option
@generation_option
@output_option
def verb(output: Path | None, **when: Any) -> None:
    """Save the journals as a KBART title list, for a link resolver.

    \b
    Example:
      stackroom export kbart -o journals.txt
    """
    send(open_library().export_records("journals", "kbart", **when), output)
