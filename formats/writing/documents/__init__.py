"""Reports that print as letters, slips, cards or with a chart.

`Report(document="name")` names a module here. Its `document(listing)` returns a `Document`; or a
`Chart` to go above the table; or another `Listing` to print in this one's place; or None.
"""

import importlib

from stackroom.formats.writing.pieces import Chart, Document
from stackroom.projections.listing import Listing


def as_printed(listing: Listing) -> tuple[Listing, Document | Chart | None]:
    if listing.document is None:
        return listing, None
    module = importlib.import_module(f"{__name__}.{listing.document.replace('-', '_')}")
    described: Document | Chart | Listing | None = module.document(listing)
    return (described, None) if isinstance(described, Listing) else (listing, described)
