"""Running a report at a cut."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from msgspec.structs import asdict

from stackroom.commands import clock
from stackroom.commands.api.base import generation_numbered
from stackroom.commands.errors import UsageError, nearest
from stackroom.commands.listing import Listing, columns_of
from stackroom.commands.values import parse_struct
from stackroom.domain.library import identity
from stackroom.domain.messages import Refusal
from stackroom.domain.shapes import fields_of
from stackroom.domain.state import State
from stackroom.projections.names import Namer
from stackroom.projections.report import Cut, Options, Report, Row, all_reports, report_called
from stackroom.projections.snapshot import Snapshot
from stackroom.projections.watching import Reads, Watched
from stackroom.store.log import Generation

# Values of other kinds are JSON as they stand.
_CONVERTED = {"money", "serial", "date", "decimal", "amount", "struct", "list", "map"}


def report_named(name: str) -> Report[Any, Any]:
    report = report_called(name)
    if report is None:
        known = [alias for each in all_reports().values() for alias in (each.name, *each.aliases)]
        hint = nearest(name, known) or "; `stackroom reports` lists them"
        raise UsageError(f"there is no report {name!r}{hint}")
    return report


def parse_options(report: Report[Any, Any], values: Mapping[str, Any]) -> Options:
    try:
        options: Options = parse_struct(report.options, values, f"the report {report.name}")
    except Refusal as refusal:
        raise UsageError(refusal.message) from None
    return options


def resolve_cut(
    snapshot: Snapshot, as_of: date | None, number: int | None
) -> tuple[Generation, date]:
    """The generation and the report's date: `as_of`, else that generation's day, else today."""
    generation = generation_numbered(snapshot, number)
    if as_of is None and number is not None:
        as_of = date.fromisoformat(generation.label.recorded[:10])
    return generation, as_of or clock.today()


def run_report(
    snapshot: Snapshot,
    report: Report[Any, Any],
    options: Options,
    generation: Generation,
    as_of: date,
    reads: Reads | None = None,
) -> tuple[Listing, Sequence[Row]]:
    """If `reads` is given, the rows of the projections that the report draws on are noted in it."""
    with snapshot.state(generation, as_of) as state:
        known: State = snapshot.tables.cut(generation.position, date.max)
        if reads is not None:
            state, known = Watched(state, reads), Watched(known, reads)
        is_latest = reads is None and generation == snapshot.head
        cut = Cut(state, as_of, known, snapshot.tables if is_latest else None)
        try:
            rows = list(report.rows(cut, options))
        except Refusal as refusal:
            raise UsageError(refusal.message) from None
        names, library = Namer(state), identity(state)
        row_type: type[Row] = report.row
        shapes = {field.name: field.shape for field in fields_of(row_type)}
        listing = Listing(
            title=report.title,
            columns=columns_of(report.row, "item"),
            rows=_plain_rows(report.row, rows, names),
            report=report.name,
            options=names.fields(options),
            as_of=as_of.isoformat(),
            generation=generation.number,
            library=library.name,
            library_address=library.address,
            library_email=library.email,
            currency=library.currency.code,
            group=report.group,
            totals={
                name: names.plain(shapes[name], sum(getattr(row, name) or 0 for row in rows))
                for name in report.totals
            },
            document=report.document,
            unprinted=report.unprinted,
        )
    return listing, rows


def _plain_rows(row_type: type[Row], rows: Sequence[Row], names: Namer) -> list[dict[str, Any]]:
    converted = [field for field in fields_of(row_type) if field.shape.kind in _CONVERTED]
    plain = [asdict(row) for row in rows]
    for values in plain:
        del values["item"]
        for field in converted:
            values[field.name] = names.plain(field.shape, values[field.name])
    return plain
