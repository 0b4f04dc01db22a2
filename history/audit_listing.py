"""The audit trail as a listing, from the filters that a user gives."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from msgspec.structs import asdict

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, nearest
from stackroom.domain.core.fields import Day
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.library import identity
from stackroom.history import audit
from stackroom.history.changes import Change
from stackroom.history.row_differences import change_in_words
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Column, Listing
from stackroom.store.log import clock

# Longer than any valid code, but short enough for a key.
LONGEST_CODE = 101

_AUDIT_COLUMNS = (
    Column("position", "integer"),
    Column("generation", "integer"),
    Column("date", "date"),
    *(Column(name, "text") for name in ("recorded", "operator", "type", "sentence", "changed")),
)


def audit_listing(
    snapshot: Snapshot,
    *,
    operator: str | None = None,
    limit: int | None = None,
    latest: int | None = None,
    **conditions: Any,
) -> Listing:
    """The conditions are those of `audit_query`."""
    _check_counts(limit=limit, latest=latest)
    query = audit_query(snapshot, **conditions)
    found = audit.positions(snapshot, query)
    trail = audit.trail(snapshot, reversed(found) if latest else found, operator)
    entries = list(islice(trail, min(latest or limit or len(found), len(found))))
    # The column is left out of a trail in which nothing has been undone or corrected.
    status = (Column("status", "text"),) if any(entry.amended for entry in entries) else ()
    return Listing(
        title="Audit trail",
        columns=(*_AUDIT_COLUMNS, *status),
        rows=list(map(audit_row, entries[::-1][:limit] if latest else entries)),
        library=identity(snapshot.tables).name,
        unprinted=("type",),
    )


def audit_query(
    snapshot: Snapshot,
    *,
    records: Mapping[str, str] = {},
    former: int | None = None,
    type: str | None = None,
    first: Day | None = None,
    last: Day | None = None,
    generation: int | None = None,
    after: int = 0,
    until: int | None = None,
) -> audit.AuditQuery:
    _check_counts(former=former)
    if former and not records:
        raise UsageError(
            f"{wording.option('former')} needs a record, such as {wording.option('person', '12')}"
        )
    if first and last and first > last:
        raise UsageError(f"the first day, {first}, is after the last, {last}; swap them")
    snapshot.generation_asked_for(generation)
    return audit.AuditQuery(
        serials=tuple(_serial(snapshot, kind, str(code), former) for kind, code in records.items()),
        type=type and _event_named(type),
        first=first or Day.min,
        last=last or Day.max,
        generation=generation,
        after=after,
        until=until,
    )


def changes_in_words(changes: Iterable[Change]) -> str:
    return "; ".join(dict.fromkeys(change_in_words(x.field, x.before, x.after) for x in changes))


def audit_row(entry: audit.AuditEntry) -> dict[str, Any]:
    return asdict(entry) | {
        "changes": list(map(asdict, entry.changes)),
        "changed": changes_in_words(entry.changes) or None,
        "amended": entry.amended and asdict(entry.amended),
        "status": entry.amended and entry.amended.in_words(),
    }


def _check_counts(**counts: int | None) -> None:
    for keyword, count in counts.items():
        if count is not None and count < 1:
            raise UsageError(f"{wording.option(keyword)} must be at least 1")


def _serial(snapshot: Snapshot, kind: str, code: str, former: int | None) -> int:
    kind, code = kind.replace("_", "-"), clock.printable(code.strip())
    if kind not in REGISTERS:
        raise UsageError(f"there is no kind of record called {kind!r}{nearest(kind, REGISTERS)}")
    record = REGISTERS[kind].holder(snapshot.tables, code[:LONGEST_CODE], former)
    if record is None:
        deleted = f"deleted {kind} that had the code" if former else kind
        raise UsageError(f"there is no {deleted} {code}")
    return record.serial


def _event_named(name: str) -> str:
    for known in EVENTS:
        if known.casefold() == name.replace("-", "").casefold():
            return known
    raise UsageError(f"there is no type of event {name!r}{nearest(name, EVENTS)}")
