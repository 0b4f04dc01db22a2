"""`stackroom search`."""

from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.output import listing_options, print_listing
from stackroom.cli.readers import readers_named
from stackroom.domain.core.errors import UsageError

BOOK_FIELDS = ("author", "title", "subject", "isbn", "call_number")


@click.command("search")
@click.argument("words", nargs=-1)
@click.option("--author", metavar="WORDS", help="Words in the name of any author.")
@click.option("--title", metavar="WORDS", help="Words in the title, an added title or a series.")
@click.option(
    "--subject", metavar="WORDS", help='Words in subjects, or in "see" references to them.'
)
@click.option("--isbn", metavar="NUMBER", help="An ISBN of 10 or 13 digits, or an ISSN.")
@click.option(
    "--call-number",
    metavar="START",
    help="The start of a call number, such as QC793. Lists in shelf order.",
)
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=20,
    metavar="N",
    help="The most results to list. [default: 20]",
)
@click.option("--people", is_flag=True, help="Look for readers by name, and not for books.")
@as_of_option
@generation_option
@listing_options
def verb(
    words: tuple[str, ...],
    output_format: str | None,
    output: Path | None,
    people: bool,
    **conditions: Any,
) -> None:
    """Find books and journals, and see which copies are in; or find a reader.

    Every word must match, but may be the start of one or another form of it. Case and accents do
    not count, and a typing slip is mended. Within single quotes you can ask for '"a phrase"', for
    'either OR other', or for 'this -that'. WORDS may also be an ISBN, ISSN, call number, accession
    number or barcode. If they match no title, the table lists any readers of that name instead.

    \b
    Example:
      stackroom search neutron optics --author example
    """
    library, wanted = open_library(), " ".join(words)
    cut = {name: conditions[name] for name in ("as_of", "generation")}
    is_about_books = any(conditions[name] for name in BOOK_FIELDS)
    if people:
        if is_about_books or not wanted:
            raise UsageError("--people takes words of a name, and no option about books")
        found = readers_named(library, wanted, **cut)
    else:
        found = library.search(wanted, **conditions)
        # Only a table is read by a person. A program that asks for books must get books.
        is_table = output_format in (None, "table") and output is None
        is_unmatched = not found.rows or "searched_for" in found.extra
        if is_table and is_unmatched and not is_about_books:
            readers = readers_named(library, wanted, **cut)
            found = readers if readers.rows else found
    print_listing(found, output_format, output)
