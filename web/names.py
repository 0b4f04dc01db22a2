"""Names in place of codes. A code is often assigned, and then means nothing to the librarian."""

from msgspec import Struct
from msgspec.structs import replace

from stackroom.domain.core.shapes import fields_of
from stackroom.projections.listing import Column, Listing
from stackroom.projections.reports.record_names import NAMES
from stackroom.web.picker import record_kind
from stackroom.web.references import reference
from stackroom.web.tables import KINDS
from stackroom.web.visit import Visit


def with_names(visit: Visit, listing: Listing) -> Listing:
    """Adds `vendor_name` and `fund_name`, for the desks' tables to pick."""
    held = {column.name for column in listing.columns}
    coded = [name for name in ("vendor", "fund") if name in held and f"{name}_name" not in held]
    rows = [dict(row) for row in listing.rows]
    for name in coded:
        names = _names(visit, KINDS[name]) if rows else {}
        for row in rows:
            code = row[name]
            row[f"{name}_name"] = code and (names.get(code) or visit.name_of(KINDS[name], code))
    added = (Column(f"{name}_name", "text") for name in coded)
    return replace(listing, rows=rows, columns=(*listing.columns, *added))


def _names(visit: Visit, kind: str) -> dict[str, str]:
    """By code, for the funds or the suppliers. One read of them all is quicker than one of each."""
    return {row["code"]: row["name"] for row in visit.report(NAMES, kind=kind).rows}


def with_named_options(visit: Visit, listing: Listing, declared: type[Struct]) -> Listing:
    """For a report's caption. Lists of records stay as codes, since they may be long."""
    named = {}
    for field in fields_of(declared):
        code, record = listing.options.get(field.name), reference(declared.__name__, field)
        if record and isinstance(code, str):
            named[field.name] = visit.name_of(record_kind(record.kind), code)
    return replace(listing, options={**listing.options, **named})
