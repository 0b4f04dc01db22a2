"""Comma-separated values."""

import csv
import io

from stackroom.cli.render.cells import cell
from stackroom.commands.listing import Column, Listing


def render(listing: Listing) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(column.name for column in listing.columns)
    for row in listing.rows:
        writer.writerow(_inert(cell(row[column.name]), column) for column in listing.columns)
    return text.getvalue().encode()


def _inert(text: str, column: Column) -> str:
    """A spreadsheet would run text that starts like a formula."""
    numeric = column.kind in ("money", "integer", "decimal", "amount")
    return f"'{text}" if not numeric and text.startswith(("=", "+", "-", "@")) else text
