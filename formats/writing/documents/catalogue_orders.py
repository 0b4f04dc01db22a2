"""Slips that ask a cataloguing agency for a title's record, by its LCCN."""

from stackroom.formats.writing.documents.purchase_orders import citation
from stackroom.formats.writing.pieces import CARD, Beside, Document, Piece, Rule, Text, Ticks
from stackroom.projections.listing import Listing

REPLIES = ("Record to follow", "Not catalogued", "Another edition", "Wrong number")


def document(listing: Listing) -> Document:
    slips = [
        Piece(
            [
                Beside(
                    [Text(f"LCCN {row['lccn'] or 'not known'}", bold=True, scale=1.2)],
                    [Text(f"Order {row['order']}", align="right")],
                    share=0.6,
                ),
                Rule(),
                *citation(row, title_lines=3),
                Rule(),
                Text(f"Please send the catalogue record to {listing.library}.", max_lines=2),
                Ticks(REPLIES, across=2),
            ]
        )
        for row in listing.rows
    ]
    return Document(slips, CARD)
