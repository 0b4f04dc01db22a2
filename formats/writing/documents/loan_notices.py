"""One postcard, letter or e-mail a person, with all that the loan desk has to tell them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from stackroom.formats.writing.pieces import (
    POSTCARD,
    Addressee,
    Block,
    Document,
    Gap,
    Piece,
    PieceTable,
    Text,
    rows_by,
)
from stackroom.formats.writing.stationery import letter, postcard
from stackroom.projections.listing import Listing

# For each kind: the notice's subject, the request, and the heading over the dates.
WORDING = {
    "recall": ("Recall notice", "Needed by another reader. Please return:", "By"),
    "overdue": ("Overdue notice", "Overdue. Please return or renew:", "Was due"),
    "hold": ("Ready to collect", "Waiting for you at the loan desk:", "Collect by"),
}
LONGEST_TITLE = 80


def document(listing: Listing) -> Document:
    as_letters = bool(listing.options.get("letters"))
    notices = [_notice(listing, rows, as_letters) for rows in rows_by(listing, "person")]
    return Document(notices, None if as_letters else POSTCARD)


def _notice(listing: Listing, rows: list[dict[str, Any]], as_letter: bool) -> Piece:
    first = rows[0]
    kinds = [kind for kind in WORDING if any(row["kind"] == kind for row in rows)]
    body: list[Block] = [Text(f"To {first['name']}")]
    for kind in kinds:
        body += _section(kind, [row for row in rows if row["kind"] == kind], listing.currency)
    return (letter if as_letter else postcard)(
        replace(listing, as_of=first["date"]),
        Addressee(first["name"], first["location"], first["email"]),
        WORDING[kinds[0]][0] if len(kinds) == 1 else "Library notice",
        body,
    )


def _section(kind: str, rows: list[dict[str, Any]], currency: str) -> Iterator[Block]:
    _, request, dated = WORDING[kind]
    headings = ["Book", "Title", dated]
    cells = [[row["accession"], _short(row["title"]), row["due"]] for row in rows]
    fine = sum(Decimal(row["fine"]) for row in rows)
    yield Gap(0.6)
    yield Text(request, bold=True)
    if fine:
        cells = [[*line, row["fine"]] for line, row in zip(cells, rows, strict=True)]
        yield PieceTable([*headings, "Fine"], cells, right=[3])
        yield Text(f"Fines so far: {fine:f} {currency}", align="right")
    else:
        yield PieceTable(headings, cells)


def _short(title: str) -> str:
    return title if len(title) <= LONGEST_TITLE else f"{title[: LONGEST_TITLE - 1]}…"
