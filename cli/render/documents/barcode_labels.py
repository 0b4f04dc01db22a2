"""Barcode labels."""

from stackroom.cli.render.pieces import LABEL, Barcode, Document, Piece, Text
from stackroom.commands.listing import Listing


def document(listing: Listing) -> Document:
    labels = [
        Piece(
            [
                Text(listing.library, bold=True, align="center", max_lines=1),
                Text(row["title"], align="center", max_lines=1),
                Barcode(row["barcode"]),
            ]
        )
        for row in listing.rows
    ]
    return Document(labels, LABEL)
