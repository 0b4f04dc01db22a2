"""`stackroom show`."""

import shutil
from typing import Any

import click
from msgspec.structs import asdict

from stackroom.cli.context import as_of_option, generation_option, open_library, text_or_json
from stackroom.cli.output import print_json
from stackroom.formats.writing.grid import heading
from stackroom.formats.writing.pieces import Block, Fields, Gap, PieceTable, Text
from stackroom.formats.writing.text_pieces import block_lines
from stackroom.projections.record_page import Shown


@click.command("show")
@click.argument("kind")
@click.argument("code", metavar="ID")
@click.option(
    "--latest",
    type=click.IntRange(0),
    default=10,
    metavar="N",
    help="How many entries of its history to list. [default: 10]",
)
@click.option(
    "--former",
    type=click.IntRange(1),
    metavar="N",
    help="A deleted record that had this ID. 1 is the most recent.",
)
@as_of_option
@generation_option
@text_or_json
def verb(kind: str, code: str, output_format: str, **options: Any) -> None:
    """Print one record with its recent history.

    KIND is book, journal, person, supplier, order, fund, voucher, subject, series and so on. A book
    may be given by its barcode.

    \b
    Example:
      stackroom show book 7 --as-of 2024-03-01
    """
    shown = open_library().show(kind, code, **options)
    if output_format == "json":
        print_json({name: value for name, value in asdict(shown).items() if name != "worded"})
    else:
        click.echo("\n".join(block_lines(_blocks(shown), shutil.get_terminal_size().columns)))


def _blocks(shown: Shown) -> list[Block]:
    filled = [
        (heading(name), value)
        for name, value in shown.worded.items()
        if value is not False and value not in (None, [], {})
    ]
    when = f"as of {shown.as_of} (generation {shown.generation})"
    blocks: list[Block] = [Text(shown.title), Text(when), Gap(), Fields(filled)]
    if shown.history:
        some = len(shown.history) < shown.events
        steps = [[step.date, step.operator, step.sentence] for step in shown.history]
        caption = f"History: the last {len(steps)} of {shown.events} events" if some else "History"
        blocks += [Gap(), PieceTable(["Date", "Operator", caption], steps)]
    return blocks
