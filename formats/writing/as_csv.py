"""Comma-separated values, as a spreadsheet opens them."""

import csv
import io

from stackroom.formats.writing.cells import NUMERIC, cell
from stackroom.formats.writing.exports.tables import inert
from stackroom.formats.writing.setup import Setup
from stackroom.projections.listing import Listing


def render(listing: Listing, setup: Setup) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    # Programs rely on these columns, so there is no room for a proof key.
    issued = {"report_reference": listing.reference} if listing.reference else {}
    writer.writerow([*(column.name for column in listing.columns), *issued])
    cells = [(each.name, cell if each.kind in NUMERIC else _inert) for each in listing.columns]
    writer.writerows(
        [*(written(row[name]) for name, written in cells), *issued.values()] for row in listing.rows
    )
    # Without the byte-order mark, Excel reads accents in the computer's own code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(value: object) -> str:
    return inert(cell(value))
