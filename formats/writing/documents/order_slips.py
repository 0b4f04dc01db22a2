"""The four-part order slip. The vendor's part says nothing of who asked or which fund pays."""

from typing import Any

from stackroom.formats.writing.documents.purchase_orders import citation, heading, note, quantity
from stackroom.formats.writing.pieces import CARD, Beside, Block, Document, Piece, Rule, Text
from stackroom.projections.listing import Listing

BLANK = "_" * 11
# The library's own parts, each with a line to be filled in by hand.
FILE_PARTS = {
    "ON-ORDER FILE": f"Received {BLANK}  Invoice {BLANK}",
    "CLAIM FILE": f"Claimed {BLANK}  Reply {BLANK}",
    "ACCESSION FILE": f"Accession {BLANK}  Call no. {BLANK}",
}


def document(listing: Listing) -> Document:
    return Document([part for row in listing.rows for part in _parts(listing, row)], CARD)


def _parts(listing: Listing, row: dict[str, Any]) -> list[Piece]:
    for_vendor = [
        Text(f"Supply to {listing.library}", max_lines=2),
        Text("Please quote the order number on your invoice."),
        Text(note(row), max_lines=2),
    ]
    account = _labelled(
        ("Fund", row["fund"]),
        ("Estimate", None if row["standing"] else row["estimate"]),
        ("Cost code", row["cost_code"]),
        ("Letter", row["transmittal_letter"]),
    )
    asked = _labelled(("For", row["requester"]), ("Note:", row["notes"]))
    for_files = [Text(account, max_lines=2), Text(asked, max_lines=2)]
    return [
        Piece([*_head(row, "VENDOR"), *for_vendor]),
        *(Piece([*_head(row, part), *for_files, Text(line)]) for part, line in FILE_PARTS.items()),
    ]


def _head(row: dict[str, Any], part: str) -> list[Block]:
    return [
        Beside([Text(heading(row), bold=True)], [Text(part, bold=True, align="right")], 0.65),
        Rule(),
        *citation(row, title_lines=2),
        Text(quantity(row)),
        Rule(),
        Text(f"Ordered {row['ordered']} from {row['to']['name']}", max_lines=1),
    ]


def _labelled(*pairs: tuple[str, str | None]) -> str:
    return "; ".join(f"{label} {value}" for label, value in pairs if value)
