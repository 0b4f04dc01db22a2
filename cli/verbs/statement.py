"""`stackroom statement`."""

from pathlib import Path

import click

from stackroom.cli.context import library_path, open_library
from stackroom.cli.statements import write_statement
from stackroom.commands.own_folder import check_outside


@click.command("statement")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the statement to this file, and its signature beside it with .sig added.",
)
def verb(file: Path | None, output: Path) -> None:
    """Save a signed statement for an auditor.

    It vouches for the log as it is now. With FILE, which is a backup or a saved copy of an issued
    report, it vouches for that file and for the log as it was then.

    \b
    Example:
      stackroom statement -o june.statement
    """
    check_outside(library_path(), output)
    if file and file.resolve() == output.resolve():
        raise click.UsageError(f"{output} is being read; save the statement under another name")
    click.echo(write_statement(open_library().statement(file), output))
