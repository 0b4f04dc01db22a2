"""Running a report at a cut."""

from collections.abc import Sequence, Set
from datetime import date
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.core.state import State
from stackroom.domain.library import identity
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.watching import Reads, Watched
from stackroom.projections.listing import Listing, columns_of
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation

if TYPE_CHECKING:
    from stackroom.projections.engine.row_cache import RowCache

_OFTEN_REPEATED = {"money", "serial", "date"}
# Values of other kinds are JSON as they stand.
_CONVERTED = {*_OFTEN_REPEATED, "decimal", "amount", "struct", "list", "map"}


def resolve_cut(
    snapshot: Snapshot, as_of: date | None, number: int | None
) -> tuple[Generation, date]:
    """The generation and the report's date: `as_of`, else that generation's day, else today."""
    generation = snapshot.generation_asked_for(number)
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
    unnamed: Set[int] = frozenset(),
    through: "RowCache | None" = None,
) -> tuple[Listing, Sequence[Row]]:
    """If `reads` is given, the rows of the projections that the report draws on are noted in it.

    The people in `unnamed` are treated as if they had been forgotten.
    """
    with snapshot.state(generation, as_of) as state:
        known: State = snapshot.tables.cut(generation.position, date.max)
        if through:
            state = through.over(state, snapshot, generation, as_of)
        if reads is not None:
            state, known = Watched(state, reads), Watched(known, reads)
        log = snapshot
        if unnamed:
            from stackroom.projections.reports.unnamed import UnnamedLog, UnnamedState

            state, known = UnnamedState(state, unnamed), UnnamedState(known, unnamed)
            log = UnnamedLog(snapshot, unnamed)
        is_latest = reads is None and not unnamed and generation == snapshot.head
        present = snapshot.tables if is_latest else None
        cut = Cut(state, as_of, known, log, present, generation.position)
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
            names_people=PEOPLE.records.name in snapshot.tables.names_read(),
        )
    return listing, rows


def _plain_rows(row_type: type[Row], rows: Sequence[Row], names: Namer) -> list[dict[str, Any]]:
    plain = [asdict(row) for row in rows]
    for values in plain:
        del values["item"]
    for field in fields_of(row_type):
        if field.shape.kind in _CONVERTED:
            name, convert = field.name, partial(names.plain, field.shape)
            converted = cache(convert) if field.shape.kind in _OFTEN_REPEATED else convert
            for values in plain:
                if values[name] is not None:
                    values[name] = converted(values[name])
    return plain
