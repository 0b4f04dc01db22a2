"""`stackroom init`."""

import click

from stackroom.cli.context import library_path, operator_option, text_or_json
from stackroom.cli.output import print_json
from stackroom.commands.library import Library


@click.command("init")
@click.option("--name", default="Library", help="Printed on reports, letters and slips.")
@click.option("--currency", default="USD", show_default=True, help="It cannot be changed later.")
@operator_option
@text_or_json
def verb(name: str, currency: str, operator: str | None, output_format: str) -> None:
    """Create a library, as generation 0.

    \b
    Example:
      stackroom init --name 'Example Institute Library' --currency EUR
    """
    path = library_path()
    Library.create(path, name=name, currency=currency, operator=operator).close()
    if output_format == "json":
        print_json({"generation": 0})
    else:
        click.echo(f"Created a library in {click.format_filename(path)}.")
