"""The audit trail: events found through the index, and put into words."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.history.omitted import Omitted
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.people.records import SealedEvent
from stackroom.history.changes import Change, changes
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.names import Namer

_ENVELOPE = frozenset(Event.__struct_fields__)
# Parts with a currency or a person of their own, which would be taken for the event's.
_KEPT_APART = ("foreign", "passed_on")
_BOOKKEEPING = ("work",)  # How holds are filed, which means nothing outside the tables.


class AuditQuery(msgspec.Struct, frozen=True):
    """Every condition must hold."""

    serials: tuple[int, ...] = ()
    type: str | None = None
    first: Day = Day.min
    last: Day = Day.max
    generation: int | None = None
    after: int = 0  # A position.


class AuditEntry(msgspec.Struct, frozen=True):
    position: int
    generation: int
    date: str
    recorded: str
    operator: str
    type: str
    sentence: str
    data: dict[str, Any]
    changes: list[Change]


def positions(snapshot: Snapshot, query: AuditQuery) -> Sequence[int]:
    """In log order. Those of generation records may be among them."""
    first, last = query.first.toordinal(), query.last.toordinal()

    def matching(term: int | str) -> set[int]:
        return {at for at, day in snapshot.tables.index.entries(term) if first <= day <= last}

    terms: list[int | str] = [*query.serials, *([query.type] if query.type else [])]
    found: Sequence[int] = range(1, snapshot.head.position)
    if terms:
        found = sorted(set.intersection(*map(matching, terms)))
    elif (query.first, query.last) != (Day.min, Day.max):
        found = sorted(set().union(*map(matching, EVENTS)))
    if query.generation is not None:
        generation = snapshot.generation(query.generation)
        found = found[
            bisect_left(found, generation.first) : bisect_left(found, generation.position)
        ]
    return found[bisect_right(found, query.after) :]


def trail(
    snapshot: Snapshot, positions: Iterable[int], operator: str | None = None
) -> Iterator[AuditEntry]:
    names = Namer(snapshot.tables)
    generation = snapshot.head
    for position in positions:
        if not generation.first <= position <= generation.position:
            generation = snapshot.generation_of(position)
        if position == generation.position or operator not in (None, generation.label.operator):
            continue
        event = snapshot.event(position)
        if not isinstance(event, Omitted):
            yield AuditEntry(
                position,
                generation.number,
                event.date.isoformat(),
                generation.label.recorded,
                generation.label.operator,
                event.name,
                event.sentence(names),
                _data(event, names),
                changes(snapshot.tables, position, event, names),
            )


def _data(event: Event, names: Namer) -> dict[str, Any]:
    if isinstance(event, ReportIssued):
        plain = names.fields(event)
        shown = ("report", "as_of", "generation", "reference", "layout", "rows")
        return {name: plain[name] for name in shown} | {"options": event.options | plain["people"]}
    data = _flat(event, names)
    # The record's own field gives its code already, as it is today.
    data.pop("number" if isinstance(event, SealedEvent) else "code", None)
    return data


def _flat(struct: msgspec.Struct, names: Namer) -> dict[str, Any]:
    """Its fields and those of its parts, with each record under the name that commands use."""
    data: dict[str, Any] = {}
    for field in fields_of(type(struct)):
        name, shape, value = field.name, field.shape, getattr(struct, field.name)
        if value is msgspec.UNSET or (isinstance(struct, Event) and name in _ENVELOPE):
            continue
        if shape.kind == "struct" and name not in _KEPT_APART:
            parts = {} if value is None else _flat(value, names)
            if "serial" in parts:  # Vouchers list their charges by this number.
                parts[name] = parts.pop("serial")
            data |= {part: each for part, each in parts.items() if part not in data}
        elif shape.kind == "list" and shape.item and shape.item.kind == "struct" and value:
            data[name] = [_flat(each, names) for each in value]
        elif name == shape.of and name in REGISTERS:
            data[REGISTERS[name].field] = names.plain(shape, value)
        elif name not in _BOOKKEEPING:
            data[name] = names.plain(shape, value)
    return data
