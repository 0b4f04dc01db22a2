"""The accessions bulletin: numbered entries under their subjects, call numbers at the right."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from stackroom.commands.values import parse_struct
from stackroom.formats.writing.documents.book_listing import shelf_mark
from stackroom.formats.writing.pieces import (
    Beside,
    Block,
    Document,
    Gap,
    Piece,
    Rule,
    Text,
)
from stackroom.formats.writing.stationery import long_date
from stackroom.projections.listing import Listing
from stackroom.projections.reports.books.bulletin import BulletinPeriod
from stackroom.projections.reports.books.citation import sentence


def document(listing: Listing) -> Document:
    return Document([Piece([*_masthead(listing), *_entries(listing)])])


def _masthead(listing: Listing) -> Iterator[Block]:
    days = parse_struct(BulletinPeriod, listing.options).days(
        date.fromisoformat(str(listing.as_of))
    )
    yield Text(listing.library, align="center")
    yield Text(listing.title, bold=True, scale=1.6, align="center")
    yield Text(" to ".join(long_date(day.isoformat()) for day in days), align="center")
    yield Rule()
    if not listing.rows:
        yield Text("No new titles were added in this period.")


def _entries(listing: Listing) -> Iterator[Block]:
    for heading, rows in groupby(
        listing.rows, lambda row: (row["heading"] or "Other titles").upper()
    ):
        yield Gap()
        yield Text(heading, bold=True)
        for row in rows:
            words = " ".join(filter(None, (sentence(row["author"]), row["citation"])))
            entry = Beside([Text(words)], [Text(shelf_mark(row), align="right")], share=0.7)
            yield Gap(0.5)
            yield Beside([Text(f"{row['number']}.")], [entry], share=0.1)
