"""Asking the library about its own past."""

from itertools import islice
from typing import Any

from msgspec.structs import asdict, replace

from stackroom.commands import clock
from stackroom.commands.api.base import DateLike, generation_numbered, optional_date
from stackroom.commands.api.copies import Copies
from stackroom.commands.api.proofs import Proofs
from stackroom.commands.comparison import change_in_words
from stackroom.commands.errors import UsageError, nearest
from stackroom.commands.listing import Column, Listing, columns_of
from stackroom.domain import vocabulary
from stackroom.domain.fields import Day
from stackroom.domain.library import identity
from stackroom.domain.registers import REGISTERS
from stackroom.domain.state import Value
from stackroom.projections import audit
from stackroom.projections.fold import GENERATIONS
from stackroom.projections.snapshot import Snapshot
from stackroom.store.log import Generation

# One more than any code has, and short enough to look up.
LONGEST_CODE = 101


class GenerationRow(Value):
    generation: int
    recorded: str
    operator: str
    source: str
    accepted: int
    refused: int
    hash: str


_AUDIT_COLUMNS = (
    Column("position", "integer"),
    Column("generation", "integer"),
    Column("date", "date"),
    *(Column(name, "text") for name in ("recorded", "operator", "type", "sentence", "changed")),
)


class History(Proofs, Copies):
    def audit(
        self,
        *,
        type: str | None = None,
        first: DateLike | None = None,
        last: DateLike | None = None,
        generation: int | None = None,
        operator: str | None = None,
        former: int | None = None,
        after: int = 0,
        limit: int | None = None,
        latest: int | None = None,
        **records: str,
    ) -> Listing:
        """The events that meet every condition, in log order: `audit(book="7", person="12")`.

        To page, give the last position seen as `after`, and a `limit`. `latest` keeps the last few.
        """
        if any(count is not None and count < 1 for count in (limit, latest, former)):
            raise UsageError("limit, latest and former must each be at least 1")
        if former and not records:
            raise UsageError("--former needs a record, as in --person 12 --former 1")

        def search(snapshot: Snapshot) -> Listing:
            generation_numbered(snapshot, generation)
            query = audit.Query(
                tuple(_serial(snapshot, kind, str(code), former) for kind, code in records.items()),
                type and _event_named(type),
                optional_date(first, "from") or Day.min,
                optional_date(last, "to") or Day.max,
                generation,
                after,
            )
            found = audit.positions(snapshot, query)
            trail = audit.trail(snapshot, reversed(found) if latest else found, operator)
            entries = list(islice(trail, min(latest or limit or len(found), len(found))))
            return Listing(
                title="Audit trail",
                columns=_AUDIT_COLUMNS,
                rows=list(map(_audit_row, entries[::-1][:limit] if latest else entries)),
                library=identity(snapshot.tables).name,
                unprinted=("position", "type"),
            )

        return self._workspace.read(search)

    def generation(self, number: int) -> Listing:
        """One batch's listing: each command that it kept, in words."""
        row = _summary(self._workspace.read(lambda each: generation_numbered(each, number)))
        return replace(
            self.audit(generation=number),
            title=f"Generation {number}: {row.source}, entered by {row.operator} at "
            f"{row.recorded}; {row.accepted:,} accepted, {row.refused:,} refused",
            unprinted=("generation", "recorded", "operator", "type"),
            extra=asdict(row),
        )

    def generations(self) -> Listing:
        """Every batch, oldest first."""
        found = self._workspace.read(lambda snapshot: snapshot.tables.scan(GENERATIONS))
        rows = [asdict(_summary(each)) for _, each in found]
        return Listing(title="Generations", columns=columns_of(GenerationRow), rows=rows)


def _summary(each: Generation) -> GenerationRow:
    label = each.label
    when_who_whence = label.recorded, label.operator, label.source
    return GenerationRow(each.number, *when_who_whence, each.events, label.refused, each.hash.hex())


def _audit_row(entry: audit.AuditEntry) -> dict[str, Any]:
    changed = "; ".join(
        dict.fromkeys(change_in_words(c.field, c.before, c.after) for c in entry.changes)
    )
    return asdict(entry) | {"changes": list(map(asdict, entry.changes)), "changed": changed or None}


def _serial(snapshot: Snapshot, kind: str, code: str, former: int | None) -> int:
    kind, code = kind.replace("_", "-"), clock.printable(code.strip())
    if kind not in REGISTERS:
        raise UsageError(f"there is no kind of record called {kind!r}{nearest(kind, REGISTERS)}")
    record = REGISTERS[kind].holder(snapshot.tables, code[:LONGEST_CODE], former)
    if record is None:
        raise UsageError(f"there is no {'such former ' if former else ''}{kind} {code}")
    return record.serial


def _event_named(name: str) -> str:
    for known in vocabulary.events():
        if known.casefold() == name.replace("-", "").casefold():
            return known
    raise UsageError(f"there is no type of event {name!r}{nearest(name, vocabulary.events())}")
