"""`stackroom show`."""

import shutil
from typing import Any

import click
from msgspec.structs import asdict

from stackroom.cli.context import as_of_option, generation_option, open_library, text_or_json
from stackroom.cli.output import print_json
from stackroom.cli.readers import in_brief, readers_named
from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.grid import heading
from stackroom.formats.writing.pieces import Block, Fields, Gap, PieceTable, Text
from stackroom.formats.writing.text_pieces import block_lines
from stackroom.library import Library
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
    may be given by its barcode, and a person by their name.

    \b
    Example:
      stackroom show book 7 --as-of 2024-03-01
    """
    library = open_library()
    try:
        shown = library.show(kind, code, **options)
    except UsageError:
        # A program that gives a number must not be answered with someone else's record.
        is_name = kind == "person" and not options["former"] and not any(map(str.isdigit, code))
        if not (is_name and (number := _number_of(library, code, options))):
            raise
        shown = library.show(kind, number, **options)
    if output_format == "json":
        print_json({name: value for name, value in asdict(shown).items() if name != "worded"})
    else:
        click.echo("\n".join(block_lines(_blocks(shown), shutil.get_terminal_size().columns)))


def _number_of(library: Library, name: str, options: dict[str, Any]) -> str | None:
    found = readers_named(library, name, as_of=options["as_of"], generation=options["generation"])
    if len(found.rows) > 1:
        raise UsageError(f"several people have that name; give one's number: {in_brief(found)}")
    return found.rows[0]["person"] if found.rows else None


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
