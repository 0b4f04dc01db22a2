"""One JSON object."""

import msgspec

from stackroom.commands.listing import Listing

_OF_A_REPORT = ("report", "options", "as_of", "generation", "issued")


def render(listing: Listing) -> bytes:
    head = {name: getattr(listing, name) for name in _OF_A_REPORT} if listing.report else {}
    return msgspec.json.encode({**head, "rows": listing.rows}) + b"\n"
