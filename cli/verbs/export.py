"""`stackroom export`: a subcommand for each module in `cli/exports`."""

import click

from stackroom.cli import exports
from stackroom.cli.discovery import ModuleGroup


@click.group("export", cls=ModuleGroup, package=exports)
def verb() -> None:
    """Save records in a format that other programs read.

    \b
    Example:
      stackroom export events -o events.jsonl
    """
