"""Plain text, for a terminal or a text file."""

from stackroom.formats.writing import captions
from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.documents import as_printed
from stackroom.formats.writing.grid import listing_grid
from stackroom.formats.writing.pieces import Document
from stackroom.formats.writing.setup import Setup
from stackroom.formats.writing.text_grid import grid_lines
from stackroom.formats.writing.text_pieces import document_lines
from stackroom.formats.writing.widths import wrap
from stackroom.projections.listing import Listing


def render(listing: Listing, setup: Setup) -> bytes:
    listing, document = as_printed(listing)
    if not isinstance(document, Document):
        body = grid_lines(listing_grid(listing), setup.columns)
        lines = [*_head(listing, setup), *(body if listing.rows else [captions.NOTHING])]
    elif document.pieces:
        lines = list(document_lines(document))
    else:
        lines = [*_head(listing, setup), captions.NOTHING]
    if listing.proof_key:
        lines += ["", *captions.proof_key(listing)]
    if reference := captions.reference(listing):
        lines += ["", reference]
    return "\n".join([*lines, ""]).encode()


def _head(listing: Listing, setup: Setup) -> list[str]:
    parts = one_line(listing.title), captions.subtitle(listing), captions.choices(listing)
    head = "\n".join(filter(None, parts))
    return [*(wrap(head, setup.columns) if setup.columns else [head]), ""]
