"""Spine labels."""

from stackroom.formats.writing.pieces import SPINE_LABEL, Document, Lines, Piece
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Document:
    labels = [Piece([Lines(row["mark"], SPINE_LABEL.columns)]) for row in listing.rows]
    return Document(labels, SPINE_LABEL)
