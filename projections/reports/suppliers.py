"""Lists of suppliers and countries."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.suppliers.records import (
    COUNTRIES,
    SUPPLIERS,
    SubscriptionNumber,
    SupplierKind,
    country_name,
)
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

SortedBy = Annotated[
    Literal["name", "number", "country"], Meta(description="What to sort the suppliers by.")
]
OnlyKind = Annotated[SupplierKind, Meta(description="Show only vendors, or only publishers.")]


class SuppliersOptions(Options):
    by: SortedBy = "name"
    kind: OnlyKind | None = None


class SupplierRow(Row):
    supplier: str
    name: str
    kind: SupplierKind
    address: str | None
    country: str | None
    email: str | None
    file_number: str | None
    subscription_numbers: tuple[SubscriptionNumber, ...]
    journals: int


def suppliers(cut: Cut, options: SuppliersOptions) -> list[SupplierRow]:
    """Vendors and publishers, each with the number of journals that name it."""
    counts = Counter(s for each in JOURNALS.all(cut.state) for s in set(each.details.suppliers))
    rows = [
        SupplierRow(
            supplier=each.code,
            name=each.details.name,
            kind=each.details.kind,
            address=each.details.address,
            country=country_name(cut.state, each.details),
            email=each.details.email,
            file_number=each.details.file_number,
            subscription_numbers=each.details.subscription_numbers,
            journals=counts[each.serial],
        )
        for each in SUPPLIERS.all(cut.state)
        if options.kind in (None, each.details.kind)
    ]
    rows.sort(key=lambda row: natural(row.supplier))
    if options.by != "number":
        rows.sort(key=lambda row: title_key(row.name))
    if options.by == "country":
        rows.sort(key=lambda row: (not row.country, title_key(row.country or "")))
    return rows


class CountryRow(Row):
    country: str
    name: str


def countries(cut: Cut, options: Options) -> Iterator[CountryRow]:
    """The countries that have a code, by name."""
    for country in sorted(COUNTRIES.all(cut.state), key=lambda each: title_key(each.name)):
        yield CountryRow(country=country.code, name=country.name)


REPORTS = [
    Report(
        "suppliers",
        "Suppliers",
        SuppliersOptions,
        SupplierRow,
        suppliers,
        "--kind publisher --by country",
    ),
    Report("countries", "Countries", Options, CountryRow, countries),
]
