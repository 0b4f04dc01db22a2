"""Claims: a letter to each vendor whose orders are late."""

from stackroom.cli.render.documents.purchase_orders import letters
from stackroom.cli.render.pieces import Document
from stackroom.commands.listing import Listing


def document(listing: Listing) -> Document:
    opening = "We have not yet received the following. This is a claim, and not a new order."
    return letters(listing, "Claim for outstanding orders", opening)
