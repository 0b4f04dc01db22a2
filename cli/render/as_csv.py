"""Comma-separated values, as a spreadsheet opens them."""

import csv
import io
import re

from stackroom.cli.render.cells import NUMERIC, cell
from stackroom.cli.render.setup import Setup
from stackroom.commands.listing import Listing

# Text that a spreadsheet would run. Apostrophes count, so that the guard can be undone exactly.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def render(listing: Listing, setup: Setup) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    issued = {"report_reference": listing.reference} if listing.reference else {}
    writer.writerow([*(column.name for column in listing.columns), *issued])
    cells = [(each.name, cell if each.kind in NUMERIC else _inert) for each in listing.columns]
    writer.writerows(
        [*(written(row[name]) for name, written in cells), *issued.values()] for row in listing.rows
    )
    # Without the byte-order mark, Excel reads accents in the computer's own code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(value: object) -> str:
    text = cell(value)
    return f"'{text}" if _FORMULA.match(text) else text
