"""A notice to each borrower, asking for their books back."""

from stackroom.cli.render.documents.books_charged import letters
from stackroom.cli.render.pieces import Document
from stackroom.commands.listing import Listing


def document(listing: Listing) -> Document:
    return letters(listing, "Recall notice", "Please return these books to the library.")
