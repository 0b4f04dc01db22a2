"""`stackroom init`."""

import click

from stackroom.cli.context import library_path, operator_option, progress, text_or_json
from stackroom.cli.output import print_json
from stackroom.commands.creation import create

PASSWORD_NOTE = "No password is kept: later commands take it from $PGPASSWORD or ~/.pgpass."


@click.command("init")
@click.option(
    "--name", help="The library's name, as printed on reports and letters.  [default: Library]"
)
@click.option("--currency", help="A code such as EUR. It cannot be changed later.  [default: USD]")
@click.option(
    "--time-zone",
    metavar="ZONE",
    help="The zone that decides which day it is, such as Europe/Paris.  [default: this computer's]",
)
@click.option(
    "--log",
    metavar="URL",
    help="A PostgreSQL database through which several computers share the library.",
)
@operator_option
@text_or_json
def verb(
    name: str | None,
    currency: str | None,
    time_zone: str | None,
    log: str | None,
    operator: str | None,
    output_format: str,
) -> None:
    """Create a library, or join a shared one.

    \b
    Example:
      stackroom init --name 'Example Institute Library' --currency EUR
      stackroom init --log postgresql://stackroom@db.example.org/library
    """
    path = library_path()
    made = create(path, name, currency, operator, log, progress, time_zone)
    if output_format == "json":
        print_json({"generation": made.generation} | ({"joined": made.joined} if log else {}))
        return
    folder = click.format_filename(path)
    if made.joined:
        click.echo(f"Joined {made.name} at generation {made.generation}, in {folder}.")
    else:
        click.echo(f"Created a library in {folder}{', with its log on the server' if log else ''}.")
    if log:
        click.echo(PASSWORD_NOTE)
