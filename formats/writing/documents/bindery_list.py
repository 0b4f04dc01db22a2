"""A letter to the bindery for each consignment, listing its units."""

from typing import Any

from stackroom.formats.writing.pieces import (
    Addressee,
    Block,
    Document,
    Gap,
    Piece,
    PieceTable,
    Text,
    rows_by,
)
from stackroom.formats.writing.stationery import letter, long_date
from stackroom.projections.listing import Listing

HEADINGS = ("Unit", "Lettering", "Contents", "Colour", "Notes")


def document(listing: Listing) -> Document:
    return Document([_list(listing, rows) for rows in rows_by(listing, "binder", "sent", "due")])


def _list(listing: Listing, rows: list[dict[str, Any]]) -> Piece:
    first, count = rows[0], len(rows)
    name, *address = first["address"]
    back = f", and return the work by {long_date(first['due'])}" if first["due"] else ""
    body: list[Block] = [
        Text(f"Please bind the following as shown on the slips{back}."),
        Gap(),
        PieceTable(HEADINGS, [_cells(row) for row in rows]),
    ]
    to = Addressee(name, "\n".join(address), first["email"])
    return letter(listing, to, f"{count} unit{'s' * (count > 1)} for binding", body, first["sent"])


def _cells(row: dict[str, Any]) -> list[str | None]:
    notes = filter(None, (row["lacking"] and f"Lacks {row['lacking']}.", row["instructions"]))
    return [row["unit"], row["lettering"], row["contents"], row["colour"], " ".join(notes)]
