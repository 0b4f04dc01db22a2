"""A slip to clip to each routed copy."""

from typing import Any

from stackroom.formats.writing.pieces import (
    SLIP,
    Beside,
    Document,
    Gap,
    Piece,
    PieceTable,
    Rule,
    Text,
)
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Document:
    return Document([_slip(row, listing.library) for row in listing.rows], SLIP, on_sheets=True)


def _slip(row: dict[str, Any], library: str) -> Piece:
    readers = zip(row["people"], row["locations"], strict=True)
    stops = [(place, name, location, "____") for place, (name, location) in enumerate(readers, 1)]
    last = "Keep in the department" if row["departmental"] else f"Then return to {library}"
    return Piece(
        [
            Text(row["short_title"] or row["title"], bold=True, scale=1.2, max_lines=3),
            Beside([Text(row["journal"])], [Text(f"Copy {row['copy']}", align="right")], share=0.7),
            Gap(0.4),
            Text("Vol. ______  No. ______"),
            Text("Please read promptly and pass on."),
            Gap(0.5),
            PieceTable(["", "Name", "Location", "Date"], stops, right=[0]),
            Rule(),
            Text(last, bold=True),
        ]
    )
