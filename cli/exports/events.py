"""`stackroom export events`."""

import sys
from pathlib import Path

import click

from stackroom.cli.context import open_library
from stackroom.cli.file_output import output_option


@click.command("events")
@click.option("--anonymous", is_flag=True, help="Leave out the names and details of all people.")
@output_option
def verb(anonymous: bool, output: Path | None) -> None:
    """Save the whole log as JSON Lines.

    `stackroom restore` makes an identical library from it. Unless it is anonymous, the file says
    who everyone is and what they borrowed.

    \b
    Example:
      stackroom export events -o events.jsonl
    """
    to = output if output and output != Path("-") else sys.stdout.buffer
    open_library().export_events(to, anonymous=anonymous)
