"""The audit trail: events found through the index, and put into words."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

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
    replaces: int | None  # For a corrected version: the position of the entry's first version.
    amended: Amended | None


def positions(snapshot: Snapshot, query: AuditQuery) -> Sequence[int]:
    """In log order. Those of generation records may be among them."""
    first, last = query.first.toordinal(), query.last.toordinal()

    def matching(term: int | str) -> set[int]:
        return set(snapshot.tables.index.positions_within(term, first, last))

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
        generation = _generation_of(snapshot, position, generation)
        if position == generation.position or operator not in (None, generation.label.operator):
            continue
        event = snapshot.event(position)
        if not isinstance(event, Omitted):
            yield AuditEntry(
                position=position,
                generation=generation.number,
                date=event.date.isoformat(),
                recorded=generation.label.recorded,
                operator=generation.label.operator,
                type=event.name,
                sentence=sentence_of(snapshot, event, names),
                data=values_of(event, names),
                changes=_changes(snapshot, position, event, names),
                replaces=event.replaces or None,
                amended=amended(snapshot, position, event),
            )


def _generation_of(snapshot: Snapshot, position: int, last: Generation) -> Generation:
    """Most trails go on in the same generation as the last entry, or in one beside it."""
    step = (position > last.position) - (position < last.first)
    near = snapshot.generation(last.number + step) if step else last
    return near if near.first <= position <= near.position else snapshot.generation_of(position)


def _changes(snapshot: Snapshot, position: int, event: Event, names: Namer) -> list[Change]:
    if not event.replaces:
        return changes(snapshot.tables, position, event, names)
    version = version_at(snapshot.tables.cut(position, Day.max), event.replaces)
    found = differences(snapshot.event(version or event.replaces), event, names)
    return [Change(None, name, *pair) for name, pair in found.items()]
