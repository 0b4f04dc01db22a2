"""The dates of the latest entries, which show what period the library is working in."""

from stackroom.commands.generation import Draft
from stackroom.domain.core.fields import Day
from stackroom.projections.dispatch import COMMANDS

POSITIONS_READ = 40


def recent_dates(draft: Draft) -> list[Day]:
    """The dates of the latest commands, the last entered first, without any undone."""
    last = draft.position
    positions = range(last, max(last - POSITIONS_READ, 0), -1)
    events = (draft.fold.event_at(at) for at in positions if draft.snapshot.tables.place_of(at))
    return [event.date for event in events if event and event.name in COMMANDS]
