"""Reports that print as letters, slips, cards or with a chart.

`Report(document="name")` names a module here whose `document(listing)` returns a `Document`, a
`Chart` to go above the ordinary table, or None for that table alone.
"""

import importlib

from stackroom.cli.render.pieces import Chart, Document
from stackroom.commands.listing import Listing


def document_of(listing: Listing) -> Document | Chart | None:
    if listing.document is None:
        return None
    module = importlib.import_module(f"{__name__}.{listing.document.replace('-', '_')}")
    described: Document | Chart | None = module.document(listing)
    return described
