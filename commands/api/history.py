"""Asking the library about its own past."""

from typing import Any

from msgspec.structs import asdict

from stackroom.commands.api.base import DateLike, Opened, generation_numbered, optional_date
from stackroom.commands.errors import UsageError, nearest
from stackroom.commands.listing import Column, Listing, columns_of
from stackroom.commands.verification import Verification, verify
from stackroom.domain import vocabulary
from stackroom.domain.fields import Day
from stackroom.domain.registers import REGISTERS
from stackroom.domain.state import Value
from stackroom.projections import audit
from stackroom.projections.fold import GENERATIONS
from stackroom.projections.snapshot import Snapshot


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
    *(Column(name, "text") for name in ("recorded", "operator", "type", "sentence")),
)


class History(Opened):
    def audit(
        self,
        *,
        type: str | None = None,
        first: DateLike | None = None,
        last: DateLike | None = None,
        generation: int | None = None,
        operator: str | None = None,
        former: int | None = None,
        **records: str,
    ) -> Listing:
        """The events that meet every condition, in log order: `audit(book="7", person="12")`."""

        def search(snapshot: Snapshot) -> list[dict[str, Any]]:
            generation_numbered(snapshot, generation)
            query = audit.Query(
                tuple(_serial(snapshot, kind, str(code), former) for kind, code in records.items()),
                type and _event_named(type),
                optional_date(first, "from") or Day.min,
                optional_date(last, "to") or Day.max,
                generation,
                operator,
            )
            return [asdict(entry) for entry in audit.trail(snapshot, query)]

        rows = self._workspace.read(search)
        return Listing(title="Audit trail", columns=_AUDIT_COLUMNS, rows=rows)

    def generations(self) -> Listing:
        """Every batch, oldest first."""
        rows = [
            GenerationRow(
                each.number,
                each.label.recorded,
                each.label.operator,
                each.label.source,
                each.events,
                each.label.refused,
                each.hash.hex(),
            )
            for _, each in self._workspace.read(lambda snapshot: snapshot.tables.scan(GENERATIONS))
        ]
        return Listing(
            title="Generations", columns=columns_of(GenerationRow), rows=list(map(asdict, rows))
        )

    def rebuild(self) -> int:
        """Throw the projections away and make them again. Returns the latest generation."""
        return self._workspace.rebuild().number

    def verify(self) -> Verification:
        """Check the hash chain, replay the log and compare the result with the projections."""
        return self._workspace.read(verify)


def _serial(snapshot: Snapshot, kind: str, code: str, former: int | None) -> int:
    vocabulary.commands()  # Importing the domain fills REGISTERS.
    if kind not in REGISTERS:
        raise UsageError(f"there is no kind of record called {kind!r}{nearest(kind, REGISTERS)}")
    record = REGISTERS[kind].holder(snapshot.tables, code, former)
    if record is None:
        raise UsageError(f"there is no {'such former ' if former else ''}{kind} {code}")
    return record.serial


def _event_named(name: str) -> str:
    for known in vocabulary.events():
        if known.casefold() == name.replace("-", "").casefold():
            return known
    raise UsageError(f"there is no type of event {name!r}{nearest(name, vocabulary.events())}")
