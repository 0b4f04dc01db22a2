"""A list of journals, cut down to the columns that its purpose calls for."""

from msgspec.structs import replace

from stackroom.projections.listing import Listing

ALWAYS = ("journal", "title", "issn", "frequency", "status")
WITH_OPTION = {
    "circulating": ("copies", "routed"),
    "reference-only": ("copies",),
    "departmental": ("copies",),
    "gratis": ("acquired",),
    "translated": ("translation_of",),
    "form": ("class_number",),
    "status": ("merged_into",),
    "vendor": ("expires",),
    "publisher": ("expires",),
}


def document(listing: Listing) -> Listing:
    by, only = listing.options["by"], listing.options["only"]
    printed = {*ALWAYS, *WITH_OPTION.get(by, ()), *WITH_OPTION.get(only, ())} - {by} | {"title"}
    return replace(
        listing,
        group=None if by in ("title", "number") else listing.group,
        unprinted=tuple(each.name for each in listing.columns if each.name not in printed),
    )
