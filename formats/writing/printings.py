"""The files whose digests are recorded when a report is issued.

A later release may draw a report otherwise, so printing it again could not prove these files.
"""

from collections.abc import Callable, Iterator

from stackroom.formats.writing.renderers import render
from stackroom.projections.listing import Listing

USUAL_FORMATS = ("table", "csv", "html", "xlsx")
MOST_ROWS = 2_000  # Other writers wait meanwhile, so a longer report gets only what is asked for.


def printings(listing: Listing, asked: Callable[[Listing], bytes] | None) -> Iterator[bytes]:
    if asked:
        yield asked(listing)
    if len(listing.rows) <= MOST_ROWS:
        yield from (render(listing, name) for name in USUAL_FORMATS)
