"""`Trail`: the audit trail as pages go through it.

Putting an entry into words costs far more than finding it. So a page first finds the positions
that it wants, and asks for the rows of only those that it shows.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import count, islice
from typing import Any, NamedTuple

from stackroom.domain.core.messages import Event
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.retention.links import is_unlinked
from stackroom.history import audit
from stackroom.history.audit_listing import audit_query, audit_row, changes_in_words
from stackroom.history.outlines import BatchOutline, recent_batches
from stackroom.projections.amended import sentence_of
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.row_cache import RowCache
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.event_values import values_of
from stackroom.projections.names import Namer
from stackroom.store.log import clock

Test = Callable[[str], bool]  # Whether a text is wanted.

_KINDS = {register.field: kind for kind, register in REGISTERS.items()}


class Sifted(NamedTuple):
    positions: list[int]
    stopped_at: int | None  # The last position that was gone through, if there are more.


class RecordNamed(NamedTuple):
    kind: str
    code: str
    former: int | None  # As for `Library.show`, since its code may have passed to another.


class Trail:
    def __init__(self, workspace: Workspace, rows: RowCache) -> None:
        self._read, self._rows = workspace.read, rows

    def last_position(self) -> int:
        return self._read(_last_position)

    def sift(
        self,
        test: Test | None,
        *,
        enough: int,
        most: int,
        is_oldest_first: bool,
        known: int,
        operator: str | None = None,
        **conditions: Any,
    ) -> Sifted:
        """Go through at most so many of the entries that meet the conditions of `audit_query`.

        Those are kept whose words pass the test, up to the generation `known`, until there are
        `enough`.
        """

        def look(snapshot: Snapshot) -> Sifted:
            every = audit.positions(snapshot, audit_query(snapshot, **conditions))
            every = every[: bisect_left(every, snapshot.generation(known).position)]
            entries = audit.events(snapshot, every if is_oldest_first else every[::-1], operator)
            names, found, last = self._names(snapshot), [], None
            for entry in islice(entries, most):
                last = entry.position
                if test is None or _passes(snapshot, entry, names, test):
                    found.append(last)
                    if len(found) == enough:
                        break
            return Sifted(found, last if next(entries, None) else None)

        return self._read(look)

    def batches(self, limit: int, last: int) -> list[BatchOutline]:
        """As `Library.recent_batches`, for going through many."""
        return self._read(lambda x: recent_batches(x, limit, last, self._names(x)))

    def rows(self, positions: Sequence[int]) -> list[dict[str, Any]]:
        """As `Library.audit` gives them. A position that holds no entry is passed over."""
        return self._read(lambda snapshot: list(map(audit_row, audit.trail(snapshot, positions))))

    def standing(self, types: Iterable[str], test: Test | None) -> list[tuple[int, int]]:
        """The generation and position of each entry of these types that still counts.

        Those of a person who has been forgotten are left out, since nothing brings them back.
        """
        listed = list(types)

        def look(snapshot: Snapshot) -> list[tuple[int, int]]:
            names, found = self._names(snapshot), list[int]()
            for name in listed:
                every = audit.positions(snapshot, audit.AuditQuery(type=name))
                counting: Iterable[int] = filter(snapshot.tables.place_of, every)
                if test or "person" in EVENTS[name].__struct_fields__:  # Otherwise none is read.
                    counting = (
                        position
                        for position, _, event in audit.events(snapshot, counting)
                        if not _is_of_someone_forgotten(snapshot, event)
                        and (test is None or test(sentence_of(snapshot, event, names)))
                    )
                found += counting
            return [(x.number, at) for at, x in audit.with_generations(snapshot, sorted(found))]

        return self._read(look)

    def records(self, positions: Sequence[int]) -> list[RecordNamed | None]:
        """The first record that each entry names."""
        return self._read(lambda snapshot: [_record(snapshot, each) for each in positions])

    def unlinked(self, positions: Collection[int]) -> set[int]:
        """The entries that have lost their reader, and so can be neither undone nor corrected."""

        def look(snapshot: Snapshot) -> set[int]:
            entries = audit.events(snapshot, positions if snapshot.codec.unlinking else ())
            return {each.position for each in entries if is_unlinked(each.event)}

        return self._read(look)

    def _names(self, snapshot: Snapshot) -> Namer:
        """Readers' names are slow to look up, and today's are mostly in the cache."""
        head, today = snapshot.head, clock.today()
        state = self._rows.over(snapshot.tables.cut(head.position, today), snapshot, head, today)
        return Namer(state, otherwise=snapshot.tables)


def _last_position(snapshot: Snapshot) -> int:
    latest_first = audit.events(snapshot, range(snapshot.head.position - 1, 0, -1))
    return next((each.position for each in latest_first), 0)


def _passes(snapshot: Snapshot, entry: audit.TrailEvent, names: Namer, test: Test) -> bool:
    position, generation, event = entry
    text = f"{sentence_of(snapshot, event, names)} {generation.label.operator} {event.date}"
    if test(text):
        return True
    changed = changes_in_words(audit.changes_at(snapshot, position, event, names))
    return bool(changed) and test(f"{text} {changed}")


def _is_of_someone_forgotten(snapshot: Snapshot, event: Event) -> bool:
    serial = getattr(event, "person", None)
    person = PEOPLE.ever(snapshot.tables, serial) if serial else None
    return person is not None and person.forgotten


def _record(snapshot: Snapshot, position: int) -> RecordNamed | None:
    values = values_of(snapshot.event(position), Namer(snapshot.tables))
    field = next((name for name, code in values.items() if name in _KINDS and code), None)
    if field is None:
        return None
    kind, code = _KINDS[field], str(values[field])
    for former in count():
        record = REGISTERS[kind].holder(snapshot.tables, code, former)
        if record is None:
            break
        if position in snapshot.positions_of(record.serial):
            return RecordNamed(kind, code, former or None)
    return None
