"""The audit trail: events found through the index, and put into words."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import msgspec

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.history.amendments import version_at
from stackroom.domain.history.omitted import Omitted
from stackroom.history.changes import Change, changes
from stackroom.projections.amended import Amended, amended, sentence_of
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.event_values import differences, values_of
from stackroom.projections.names import Namer
from stackroom.store.log.chain import Generation

NEAR = 4  # Positions that are this close together are read from the log many at a time.


class AuditQuery(msgspec.Struct, frozen=True):
    """Every condition must hold."""

    serials: tuple[int, ...] = ()
    type: str | None = None
    first: Day = Day.min
    last: Day = Day.max
    generation: int | None = None
    # These two are positions.
    after: int = 0
    until: int | None = None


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
    replaces: int | None  # For a corrected version: the position of the entry's first version.
    amended: Amended | None


class TrailEvent(NamedTuple):
    position: int
    generation: Generation
    event: Event


def positions(snapshot: Snapshot, query: AuditQuery) -> Sequence[int]:
    """In log order. Those of generation records may be among them."""
    first, last = query.first.toordinal(), query.last.toordinal()

    def matching(term: int | str) -> list[int]:
        return snapshot.tables.index.positions_within(term, first, last)

    terms: list[int | str] = [*query.serials, *([query.type] if query.type else [])]
    found: Sequence[int] = range(1, snapshot.head.position)
    if terms:
        found = sorted(set.intersection(*(set(matching(term)) for term in terms)))
    elif (query.first, query.last) != (Day.min, Day.max):
        found = sorted(chain.from_iterable(map(matching, EVENTS)))  # An event has one type.
    if query.generation is not None:
        generation = snapshot.generation(query.generation)
        found = found[
            bisect_left(found, generation.first) : bisect_left(found, generation.position)
        ]
    end = len(found) if query.until is None else bisect_right(found, query.until)
    return found[bisect_right(found, query.after) : end]


def with_generations(
    snapshot: Snapshot, positions: Iterable[int]
) -> Iterator[tuple[int, Generation]]:
    """Most trails go on in the same generation as the last entry, or in one beside it."""
    generation = snapshot.head
    for position in positions:
        if step := (position > generation.position) - (position < generation.first):
            generation = snapshot.generation(generation.number + step)
            if not generation.first <= position <= generation.position:
                generation = snapshot.generation_of(position)
        yield position, generation


def events(
    snapshot: Snapshot, positions: Iterable[int], operator: str | None = None
) -> Iterator[TrailEvent]:
    previous, read_near = 0, snapshot.log.reader()
    for position, generation in with_generations(snapshot, positions):
        if position == generation.position or operator not in (None, generation.label.operator):
            continue
        read = read_near if abs(position - previous) <= NEAR else snapshot.log.at
        event, previous = snapshot.codec.decode(read(position)), position
        if not isinstance(event, Omitted):
            yield TrailEvent(position, generation, event)


def trail(
    snapshot: Snapshot, positions: Iterable[int], operator: str | None = None
) -> Iterator[AuditEntry]:
    names = Namer(snapshot.tables)
    for position, generation, event in events(snapshot, positions, operator):
        yield AuditEntry(
            position=position,
            generation=generation.number,
            date=event.date.isoformat(),
            recorded=generation.label.recorded,
            operator=generation.label.operator,
            type=event.name,
            sentence=sentence_of(snapshot, event, names),
            data=values_of(event, names),
            changes=changes_at(snapshot, position, event, names),
            replaces=event.replaces or None,
            amended=amended(snapshot, position, event),
        )


def changes_at(snapshot: Snapshot, position: int, event: Event, names: Namer) -> list[Change]:
    if not event.replaces:
        return changes(snapshot.tables, position, event, names)
    version = version_at(snapshot.tables.cut(position, Day.max), event.replaces)
    found = differences(snapshot.event(version or event.replaces), event, names)
    return [Change(None, name, *pair) for name, pair in found.items()]
