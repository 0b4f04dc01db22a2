"""Claims: a letter to each vendor whose orders are late."""

from stackroom.formats.writing.documents.purchase_orders import letters
from stackroom.formats.writing.pieces import Document
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Document:
    opening = "We have not yet received the following. This is a claim, and not a new order."
    return letters(listing, "Claim for outstanding orders", opening)
