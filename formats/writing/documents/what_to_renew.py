"""The review of subscriptions, with each price under the heading of its own year."""

from msgspec.structs import replace

from stackroom.projections.listing import Column, Listing

YEARS_ON = {
    "price_two_years_before": -2,
    "price_year_before": -1,
    "price": 0,
    "price_year_after": 1,
}


def document(listing: Listing) -> Listing:
    if not listing.rows:
        return listing
    year = listing.rows[0]["year"]
    names = {name: f"price_{year + years}" for name, years in YEARS_ON.items()}
    return replace(
        listing,
        title=f"{listing.title}, by use in {year}",
        columns=tuple(Column(names.get(x.name, x.name), x.kind) for x in listing.columns),
        rows=[{names.get(name, name): x for name, x in row.items()} for row in listing.rows],
        unprinted=("year",),
    )
