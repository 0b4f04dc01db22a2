"""The subtitles and footers of a listing, in every format that people read."""

from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.grid import heading
from stackroom.projections.listing import Listing

NOTHING = "Nothing to list."
_ABOUT_THE_KEY = (
    "With this key the library can check this file even after it has erased readers.",
    "If you take names out of the file, take out the key too.",
)


def subtitle(listing: Listing) -> str:
    """The library's name, and the date and generation that reproduce the report."""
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


def proof_key(listing: Listing) -> list[str]:
    """Lines for once in a file, after the rows. There are none if the report has no key."""
    return [f"Proof key {listing.proof_key}", *_ABOUT_THE_KEY] if listing.proof_key else []


def footer(listing: Listing) -> str:
    """Identifies the report on each of its pages."""
    return "  ·  ".join(filter(None, (one_line(listing.title), subtitle(listing))))
