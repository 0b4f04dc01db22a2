"""`stackroom undo`."""

from typing import Any

import click

from stackroom.cli.amending import amendment_options, print_amendment
from stackroom.cli.context import open_library


@click.command("undo")
@click.option("--generation", type=int, metavar="N", help="Undo the whole of batch number N.")
@click.option(
    "--position",
    type=int,
    multiple=True,
    metavar="P...",
    help="Undo the entries with these positions in `stackroom audit`.",
)
@click.argument("more", type=int, nargs=-1, metavar="")
@click.option(
    "--with-dependents", is_flag=True, help="Also undo the later entries that depend on them."
)
@amendment_options
def verb(
    position: tuple[int, ...], more: tuple[int, ...], output_format: str, **options: Any
) -> None:
    """Take back entries, as if they had never been made.

    The log keeps both the mistake and its undoing, and earlier generations do not change.

    \b
    Example:
      stackroom undo --generation 41 --reason 'Wrong file' --dry-run
    """
    if more and not position:
        raise click.UsageError(f"say what {more[0]} is, with --generation or --position")
    outcome = open_library().undo(position=(*position, *more), **options)
    print_amendment(outcome, output_format)
