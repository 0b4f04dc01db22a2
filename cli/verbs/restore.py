"""`stackroom restore`."""

from pathlib import Path

import click

from stackroom.cli.context import library_path, progress, text_or_json
from stackroom.cli.output import print_json
from stackroom.cli.verbs.init import PASSWORD_NOTE
from stackroom.library import Library


@click.command("restore")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--log", metavar="URL", help="Keep the log in this empty PostgreSQL database.")
@text_or_json
def verb(file: Path, log: str | None, output_format: str) -> None:
    """Make a library from a backup.

    FILE comes from `stackroom backup` or `stackroom export events`. The folder must be new or
    empty, so no library is ever overwritten.

    \b
    Example:
      stackroom -L restored restore friday.jsonl.gz
    """
    path = library_path()
    with Library.restore(file, path, log=log, progress=progress) as library:
        last = library.generations().rows[-1]
    if output_format == "json":
        print_json({"generation": last["generation"], "head": last["hash"]})
    else:
        click.echo(f"Restored generation {last['generation']} in {click.format_filename(path)}.")
        click.echo(f"Head hash: {last['hash']}")
        if log:
            click.echo(PASSWORD_NOTE)
