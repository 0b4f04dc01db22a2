"""Plain text, for a terminal or a text file."""

from stackroom.cli.render import captions
from stackroom.cli.render.cells import one_line
from stackroom.cli.render.documents import as_printed
from stackroom.cli.render.grid import listing_grid
from stackroom.cli.render.pieces import Document
from stackroom.cli.render.setup import Setup
from stackroom.cli.render.text_grid import grid_lines
from stackroom.cli.render.text_pieces import document_lines
from stackroom.cli.render.widths import wrap
from stackroom.commands.listing import Listing


def render(listing: Listing, setup: Setup) -> bytes:
    listing, document = as_printed(listing)
    if not isinstance(document, Document):
        body = grid_lines(listing_grid(listing), setup.columns)
        lines = [*_head(listing, setup), *(body if listing.rows else [captions.NOTHING])]
    elif document.pieces:
        lines = list(document_lines(document))
    else:
        lines = [*_head(listing, setup), captions.NOTHING]
    if reference := captions.reference(listing):
        lines += ["", reference]
    return "\n".join([*lines, ""]).encode()


def _head(listing: Listing, setup: Setup) -> list[str]:
    parts = one_line(listing.title), captions.subtitle(listing), captions.choices(listing)
    head = "\n".join(filter(None, parts))
    return [*(wrap(head, setup.columns) if setup.columns else [head]), ""]
