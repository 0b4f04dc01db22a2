"""Aligned columns, for a terminal or a text file."""

from stackroom.cli.render.cells import cell
from stackroom.commands.listing import Listing


def render(listing: Listing) -> bytes:
    columns = listing.columns
    rows = [[column.name for column in columns]]
    rows += [[cell(row[column.name]) for column in columns] for row in listing.rows]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    cut = f", as of {listing.as_of} (generation {listing.generation})" if listing.as_of else ""
    return "\n".join([listing.title + cut, "", *lines, ""]).encode()
