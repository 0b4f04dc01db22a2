"""One JSON object."""

import msgspec

from stackroom.formats.writing.setup import Setup
from stackroom.projections.listing import Listing

_OF_A_REPORT = ("report", "options", "as_of", "generation", "issued", "reference")


def render(listing: Listing, setup: Setup) -> bytes:
    head = {name: getattr(listing, name) for name in _OF_A_REPORT} if listing.report else {}
    if listing.proof_key:
        head["proof_key"] = listing.proof_key
    return msgspec.json.encode({**head, **listing.extra, "rows": listing.rows}) + b"\n"
