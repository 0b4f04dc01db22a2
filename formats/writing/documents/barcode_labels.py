"""Barcode labels."""

from stackroom.formats.writing.pieces import LABEL, Barcode, Document, Piece, Text
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Document:
    labels = [
        Piece(
            [
                Text(listing.library, bold=True, scale=0.8, max_lines=1),
                Text(row["title"], scale=0.8, max_lines=1),
                Barcode(row["barcode"], height=20),
            ]
        )
        for row in listing.rows
    ]
    return Document(labels, LABEL)
