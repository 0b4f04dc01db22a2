"""Rows with their headings: what a report gives, and all that a renderer needs."""

from typing import Any

import msgspec

from stackroom.domain.core.shapes import fields_of


class Column(msgspec.Struct, frozen=True):
    name: str
    kind: str  # As in `Shape`: text, code, integer, money, date, boolean, list and so on.


class Listing(msgspec.Struct, frozen=True, kw_only=True):
    """Rows hold JSON values: dates and money are strings."""

    title: str
    columns: tuple[Column, ...]
    rows: list[dict[str, Any]]
    # Present on a report, with its cut always filled in so that it can be run again.
    report: str | None = None
    options: dict[str, Any] = {}
    as_of: str | None = None
    generation: int | None = None
    issued: int | None = None  # The generation that recorded it as printed.
    reference: str | None = None  # Such as R12-3FA9-C2D1; every format prints it.
    # Lets a saved file be proved after its readers are erased. It is on no page that is posted.
    proof_key: str | None = None
    extra: dict[str, Any] = {}  # Further members of the JSON object.
    names_people: bool = True  # Whether it may. A file that does is for its owner alone.
    # For print.
    library: str = ""
    library_address: str | None = None
    library_email: str | None = None
    currency: str = ""
    group: str | None = None
    totals: dict[str, Any] = {}
    document: str | None = None
    unprinted: tuple[str, ...] = ()  # Columns for scripts and spreadsheets only.


def columns_of(row: type[msgspec.Struct], *left_out: str) -> tuple[Column, ...]:
    fields = (field for field in fields_of(row) if field.name not in left_out)
    return tuple(Column(field.name, field.shape.kind) for field in fields)
