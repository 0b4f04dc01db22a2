"""Finding the entries that a wrong clock has dated after today."""

from stackroom.domain.core import wording
from stackroom.domain.history.amendments import version_at
from stackroom.projections.engine.fold import GENERATIONS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation

MOST_NAMED = 20


def note_on_future_entries(snapshot: Snapshot) -> str | None:
    numbers = [
        str(number)
        for number, generation in snapshot.tables.scan(GENERATIONS)
        if _has_future_entry(snapshot, generation)
    ]
    if not numbers:
        return None
    named = ", ".join(numbers[:MOST_NAMED]) + (" and more" if numbers[MOST_NAMED:] else "")
    return (
        f"there are entries dated after today ({clock.today()}) in "
        f"generation{'s' if numbers[1:] else ''} {named}. If the clock is right now, take them "
        f"back with {wording.verb('undo')}, or give them their true date with "
        f"{wording.verb('correct')}"
    )


def _has_future_entry(snapshot: Snapshot, generation: Generation) -> bool:
    today = clock.today()
    # Nothing can be dated after the day on which it is recorded.
    if generation.label.recorded[:10] <= today.isoformat():
        return False
    for position in snapshot.entries_of(generation):
        event = snapshot.event(position)
        counts = version_at(snapshot.tables, event.replaces or position) == position
        if counts and event.date > today and not event.permanent:
            return True
    return False
