"""The accessions bulletin: numbered entries under their subjects, call numbers at the right."""

from collections.abc import Iterator
from datetime import date

from stackroom.cli.render.documents.book_listing import shelf_mark
from stackroom.cli.render.pieces import Beside, Block, Document, Gap, Piece, Rule, Text, rows_by
from stackroom.cli.render.stationery import long_date
from stackroom.commands.listing import Listing
from stackroom.commands.values import parse_struct
from stackroom.projections.reports.books.bulletin import Period
from stackroom.projections.reports.books.citation import sentence


def document(listing: Listing) -> Document:
    return Document([Piece([*_masthead(listing), *_entries(listing)])])


def _masthead(listing: Listing) -> Iterator[Block]:
    days = parse_struct(Period, listing.options).days(date.fromisoformat(str(listing.as_of)))
    yield Text(listing.library, align="center")
    yield Text(listing.title, bold=True, scale=1.6, align="center")
    yield Text(" to ".join(long_date(day.isoformat()) for day in days), align="center")
    yield Rule()
    if not listing.rows:
        yield Text("No new titles were added in this period.")


def _entries(listing: Listing) -> Iterator[Block]:
    for rows in rows_by(listing, "subject"):
        yield Gap()
        yield Text((rows[0]["subject"] or "Other titles").upper(), bold=True)
        for row in rows:
            words = " ".join(filter(None, (sentence(row["author"]), row["citation"])))
            entry = Beside([Text(words)], [Text(shelf_mark(row), align="right")], share=0.7)
            yield Gap(0.5)
            yield Beside([Text(f"{row['number']}.")], [entry], share=0.1)
