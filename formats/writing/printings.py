"""The files whose digests are recorded when a report is issued.

A later release may draw a report otherwise, and an erasure may change its rows, so printing it
again could not prove these files.
"""

from collections.abc import Callable

from stackroom.formats.reading.saved_text import LINES_OF, as_compared, as_text
from stackroom.formats.writing.renderers import render
from stackroom.history.proof_keys import Printings
from stackroom.projections.listing import Listing

USUAL_FORMATS = ("table", "csv", "html", "xlsx")
MOST_ROWS = 2_000  # Other writers wait meanwhile, so a longer report gets only what is asked for.


def printings(listing: Listing, asked: Callable[[Listing], bytes] | None) -> Printings:
    files = [asked(listing)] if asked else []
    texts = {}
    for form in USUAL_FORMATS if len(listing.rows) <= MOST_ROWS else ():
        files.append(file := render(listing, form))
        if listing.proof_key and form != "csv":  # A CSV does not carry the key.
            texts[form] = as_text(LINES_OF[form](file))
    return Printings(list(map(as_compared, files)), texts)
