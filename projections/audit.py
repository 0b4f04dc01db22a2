"""The audit trail: events found through the index, and put into words."""

from collections.abc import Iterator
from typing import Any

import msgspec

from stackroom.domain import vocabulary
from stackroom.domain.fields import Day
from stackroom.domain.messages import Event
from stackroom.domain.registers import REGISTERS
from stackroom.domain.shapes import fields_of
from stackroom.projections.names import Namer
from stackroom.projections.snapshot import Snapshot


class Query(msgspec.Struct, frozen=True):
    """Every condition must hold."""

    serials: tuple[int, ...] = ()
    type: str | None = None
    first: Day = Day.min
    last: Day = Day.max
    generation: int | None = None
    operator: str | None = None


class AuditEntry(msgspec.Struct, frozen=True):
    position: int
    generation: int
    date: str
    recorded: str
    operator: str
    type: str
    sentence: str
    data: dict[str, Any]


def positions(snapshot: Snapshot, query: Query) -> list[int]:
    first, last = query.first.toordinal(), query.last.toordinal()

    def matching(term: int | str) -> set[int]:
        return {at for at, day in snapshot.tables.index.entries(term) if first <= day <= last}

    terms: list[int | str] = [*query.serials, *([query.type] if query.type else [])]
    if terms:
        found = set.intersection(*map(matching, terms))
    else:
        found = set().union(*map(matching, vocabulary.events()))
    if query.generation is not None:
        generation = snapshot.generation(query.generation)
        found = {at for at in found if generation.first <= at < generation.position}
    return sorted(found)


def trail(snapshot: Snapshot, query: Query) -> Iterator[AuditEntry]:
    names = Namer(snapshot.tables)
    generation = snapshot.generation(0)
    for position in positions(snapshot, query):
        if position > generation.position:
            generation = snapshot.generation_of(position)
        if query.operator in (None, generation.label.operator):
            event = snapshot.event(position)
            yield AuditEntry(
                position,
                generation.number,
                event.date.isoformat(),
                generation.label.recorded,
                generation.label.operator,
                event.name,
                event.sentence(names),
                _data(event, names),
            )


def _data(event: Event, names: Namer) -> dict[str, Any]:
    """The event's fields, flattened, with each record under the field name that commands use."""
    plain = names.fields(event)
    data: dict[str, Any] = {}
    for field in fields_of(type(event)):
        if field.name in Event.__struct_fields__:
            continue
        if field.shape.kind == "struct":
            data = (plain[field.name] or {}) | data
        elif field.name == field.shape.of and field.name in REGISTERS:
            data[REGISTERS[field.name].field] = plain[field.name]
        else:
            data[field.name] = plain[field.name]
    return data
