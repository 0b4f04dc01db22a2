"""The list of subscriptions to renew, with each supplier's name in place of its code."""

from msgspec.structs import replace

from stackroom.projections.listing import Listing


def document(listing: Listing) -> Listing:
    rows = [
        row | {"address": (row["address"] or "").removeprefix(row["supplier"] or "")[2:] or None}
        for row in listing.rows
    ]
    return replace(listing, rows=rows, unprinted=("order_from",))
