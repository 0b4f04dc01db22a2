"""`stackroom backup`."""

from pathlib import Path

import click

from stackroom.cli.context import open_library, text_or_json
from stackroom.cli.output import print_json


@click.command("backup")
@click.argument("place", type=click.Path(path_type=Path))
@click.option(
    "--keep",
    type=click.IntRange(1),
    metavar="N",
    help="Keep only the last N backups in the folder.",
)
@text_or_json
def verb(place: Path, keep: int | None, output_format: str) -> None:
    """Save a checked copy of the library in one file.

    PLACE is a folder of backups, or a new file whose name ends in .gz. Others can go on working
    meanwhile.

    \b
    Example:
      stackroom backup /mnt/backups --keep 14
    """
    library = open_library()
    backup = library.backup(place, keep=keep)
    library.jobs.note_done_by_hand("backup")
    if output_format == "json":
        print_json(backup)
        return
    click.echo(f"Backed up generation {backup.generation} to {backup.file}, and checked it.")
    click.echo(f"Head hash: {backup.head}")
    for removed in backup.removed:
        click.echo(f"Deleted the older {removed}.")
