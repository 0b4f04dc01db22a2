"""Short summaries of the library and its latest batches, for the web desk's pages."""

from collections.abc import Iterable, Iterator
from itertools import islice

import msgspec

from stackroom.commands.clock_check import clock_warning
from stackroom.domain.core.fields import Day
from stackroom.domain.history.amendments import AMENDMENTS
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.history.omitted import Omitted
from stackroom.domain.library import identity
from stackroom.projections.amended import Amended, amended, sentence_of
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.names import Namer
from stackroom.store.log.chain import Generation


class Outline(msgspec.Struct, frozen=True):
    name: str
    currency: str
    as_of: str
    generation: int
    latest: int  # The last generation there is.
    clock_warning: str | None = None  # Why the computer's clock may be wrong.
    address: str | None = None
    email: str | None = None
    time_zone: str | None = None


class BatchOutline(msgspec.Struct, frozen=True):
    generation: int
    recorded: str
    operator: str
    source: str
    accepted: int
    first: str  # Its first event, in words.


class EntryOutline(msgspec.Struct, frozen=True):
    """What decides whether an entry can be undone or corrected."""

    position: int
    type: str
    replaces: int | None
    amended: Amended | None
    reference: str | None  # Of the report that it issued.


def outline(snapshot: Snapshot, known: Generation, day: Day) -> Outline:
    library = identity(snapshot.tables)
    return Outline(
        name=library.name,
        currency=library.currency.code,
        as_of=day.isoformat(),
        generation=known.number,
        latest=snapshot.head.number,
        clock_warning=clock_warning(snapshot.head),
        address=library.address,
        email=library.email,
        time_zone=library.time_zone,
    )


def recent_batches(
    snapshot: Snapshot, limit: int, last: int | None, names: Namer | None = None
) -> list[BatchOutline]:
    namer, top = names or Namer(snapshot.tables), snapshot.generation_asked_for(last).number
    read = snapshot.log.reader()

    def headline(generation: Generation) -> str:
        event = snapshot.codec.decode(read(_headline(snapshot, generation)))
        return sentence_of(snapshot, event, namer)

    return [
        BatchOutline(
            generation=each.number,
            recorded=each.label.recorded,
            operator=each.label.operator,
            source=each.label.source,
            accepted=each.events,
            first=headline(each) if each.events else "",
        )
        for each in map(snapshot.generation, range(top, max(top - limit, -1), -1))
    ]


def samples(snapshot: Snapshot, numbers: Iterable[int], most: int) -> list[list[EntryOutline]]:
    """For each generation: its last entry, and then up to `most` of its first."""

    def entries(positions: Iterable[int]) -> Iterator[EntryOutline]:
        for position in positions:
            if not isinstance(event := snapshot.event(position), Omitted):
                yield EntryOutline(
                    position=position,
                    type=event.name,
                    replaces=event.replaces or None,
                    amended=amended(snapshot, position, event),
                    reference=event.reference if isinstance(event, ReportIssued) else None,
                )

    def sample(generation: Generation) -> list[EntryOutline]:
        positions = range(max(generation.first, 1), generation.position)
        return [*islice(entries(reversed(positions)), 1), *islice(entries(positions), most)]

    return [sample(snapshot.generation_asked_for(number)) for number in numbers]


def _headline(snapshot: Snapshot, generation: Generation) -> int:
    """The position of a batch's first command, or of the undo or correction that it records."""
    last = generation.position - 1
    if generation.first == last:
        return last
    is_amendment = snapshot.tables.get(AMENDMENTS, last)
    return last if is_amendment else next(snapshot.entries_of(generation))
