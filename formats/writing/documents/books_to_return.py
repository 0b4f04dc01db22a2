"""A notice to each borrower, asking for their books back."""

from stackroom.formats.writing.documents.books_charged import letters
from stackroom.formats.writing.pieces import Document
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Document:
    return letters(listing, "Recall notice", "Please return these books to the library.")
