"""A journal's issues, with only what is out of the ordinary spelled out."""

from msgspec.structs import replace

from stackroom.projections.listing import Listing


def document(listing: Listing) -> Listing:
    rows = [
        row
        | {
            "title": f"{row['title']} ({row['journal']})",
            "gap": row["gap"] or None,
            "reminders": row["reminders"] or None,
        }
        for row in listing.rows
    ]
    return replace(listing, rows=rows, unprinted=("journal",))
