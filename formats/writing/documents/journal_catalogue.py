"""The catalogue of periodicals, set as a booklet with its two indexes."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from stackroom.formats.writing.captions import subtitle
from stackroom.formats.writing.pieces import Block, Document, Gap, Piece, Rule, Text, rows_by
from stackroom.projections.listing import Listing

LABELS = {"holdings": "Held", "current": "Current", "lacking": "Lacking", "online": "Online"}
LABELS |= {"url": "Link", "access": "Online access"}


def document(listing: Listing) -> Document:
    return Document([_section(listing, rows) for rows in rows_by(listing, "section")])


def _section(listing: Listing, rows: list[dict[str, Any]]) -> Piece:
    is_index = rows[0]["section"] != "Titles"
    title = rows[0]["section"] if is_index else listing.title
    head: list[Block] = [Text(title, bold=True, scale=1.5), Text(subtitle(listing)), Rule()]
    body = _index(rows) if is_index else (block for row in rows for block in _entry(row))
    return Piece([*head, *body])


def _entry(row: dict[str, Any]) -> Iterator[Block]:
    yield Gap(0.6)
    if row["see"]:
        yield Text(row["title"], hanging=2)
        yield Text(f"see {row['see']}", indent=4, hanging=2)
        return
    yield Text(f"{row['title']} [{row['journal']}]", bold=True, hanging=2)
    labelled = (f"{label}: {row[name]}" for name, label in LABELS.items() if row[name])
    for line in (row["imprint"], *labelled, *row["notes"]):
        yield Text(line, indent=4, hanging=2)


def _index(rows: list[dict[str, Any]]) -> Iterator[Block]:
    for heading, under in groupby(rows, itemgetter("heading")):
        yield Gap(0.6)
        yield Text(heading, bold=True, hanging=2)
        yield from (Text(row["title"], indent=4, hanging=2) for row in under)
