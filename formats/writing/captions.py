"""What is said around a listing's rows, in every format that people read."""

from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.grid import heading
from stackroom.projections.listing import Listing

NOTHING = "Nothing to list."


def subtitle(listing: Listing) -> str:
    """Whose it is, and the cut that gives it again."""
    parts = [listing.library]
    if listing.as_of:
        parts.append(f"as of {listing.as_of} (generation {listing.generation})")
    if listing.currency and any(column.kind == "money" for column in listing.columns):
        parts.append(f"amounts in {listing.currency}")
    return one_line(", ".join(filter(None, parts)))


def choices(listing: Listing) -> str:
    """The options that it was run with."""
    return "; ".join(
        heading(name) if value is True else f"{heading(name)}: {one_line(value)}"
        for name, value in listing.options.items()
        if value is not False and one_line(value)
    )


def reference(listing: Listing) -> str:
    """How to find an issued report again; empty for any other."""
    return f"Issued as {listing.reference}" if listing.reference else ""


def footer(listing: Listing) -> str:
    """What tells one loose page from another report's."""
    return "  ·  ".join(filter(None, (one_line(listing.title), subtitle(listing))))
