"""`stackroom export events`."""

import sys
from pathlib import Path

import click

from stackroom.cli.context import open_library


@click.command("events")
@click.option("--anonymous", is_flag=True, help="As though every person had been forgotten.")
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write to this file."
)
def verb(anonymous: bool, output: Path | None) -> None:
    """The whole log as JSON Lines, from which `restore` makes an identical library.

    Unless it is anonymous, the file says who everyone is and what they borrowed.

    \b
    Example:
      stackroom export events -o events.jsonl
    """
    open_library().export_events(output or sys.stdout.buffer, anonymous=anonymous)
