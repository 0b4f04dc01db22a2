"""A slip to put in each binding unit, which shows the binder its spine."""

from typing import Any

from stackroom.formats.writing.pieces import SLIP, Beside, Document, Fields, Gap, Piece, Rule, Text
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Document:
    return Document([_slip(row, listing.library) for row in listing.rows], SLIP, on_sheets=True)


def _slip(row: dict[str, Any], library: str) -> Piece:
    details = [(name.capitalize(), row[name]) for name in ("colour", "lacking", "instructions")]
    return Piece(
        [
            Beside([Text("Binding slip")], [Text(f"Unit {row['unit']}", bold=True, align="right")]),
            Text(f"{row['title']} [{row['journal']}]"),
            Gap(),
            Text("Letter the spine:"),
            Rule(),
            Text(row["lettering"], bold=True, scale=1.2, align="center"),
            Gap(0.5),
            Text(row["contents"], bold=True, align="center"),
            Gap(0.5),
            Text(row["class_number"], bold=True, align="center"),
            Rule(),
            Fields(details),
            Gap(),
            Text(f"Return to {library}"),
        ]
    )
