"""Freeing the date of a step that UndoCharge, UndoDischarge, UndoCheckIn or UndoReceipt took back.

Those commands leave the mistake and its reversal in the history, where the date rules still see
them. When only such a pair stands in a command's way, the pair is undone and the command goes in.
"""

from collections.abc import Iterator
from contextlib import suppress

from stackroom.commands.amending.amend import plan_undo, record
from stackroom.commands.generation import Draft
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command, Event, Refusal
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.history.amendments import EntriesUndone
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.watching import Reads, Watched
from stackroom.store.tables.revision import Rehearsal
from stackroom.store.tables.versions import parts_of

REASON = "It had been taken back, and its date was needed"

_REVERSALS = [name for name, event in EVENTS.items() if event.reverses is not Event.reverses]


def free_date(draft: Draft, command: Command, refusal: Refusal) -> bool:
    """Whether the command would now be accepted. If not, the draft is left as it was."""
    # An UndoCharge is refused whatever its date, if a discharge and its reversal follow the charge.
    after = Day.min if refusal.code == "cannot-undo" else command.date
    positions: list[int] = []
    for reversal in _reversals_in_the_way(draft, command, after):
        mistake = _reversed_by(draft, reversal, positions)
        if mistake is None:
            continue
        positions += (mistake, reversal)
        try:
            planner = plan_undo(draft, map(draft.snapshot.tables.place_of, positions))
            command.decide(Rehearsal(planner.refold.revision.revised(planner.end)))
        except Refusal:
            continue
        if all(change.cause == "asked" for change in planner.changes):
            record(draft, planner.changes, EntriesUndone, REASON)
            return True
    return False


def _reversals_in_the_way(draft: Draft, command: Command, after: Day) -> Iterator[int]:
    """The reversals dated after a day, on records that the command reads, latest first."""
    tables = draft.snapshot.tables
    later = [
        position
        for name in _REVERSALS
        for position, day in tables.index.entries(name)
        if day > after.toordinal() and tables.place_of(position)
    ]
    reads: Reads = {}
    if later:
        with suppress(Refusal):
            command.decide(Watched(tables, reads))
    serials = {parts_of(key)[0] for keys in reads.values() for key in keys}
    for position in sorted(later, key=tables.place_of, reverse=True):
        if _record_of(draft.event(position)) in serials:
            yield position


def _reversed_by(draft: Draft, reversal: int, taken: list[int]) -> int | None:
    tables, event = draft.snapshot.tables, draft.event(reversal)
    place = tables.place_of(reversal)
    trail = (at for at, _ in tables.index.entries(_record_of(event)) if at not in taken)
    earlier = [at for at in trail if 0 < tables.place_of(at) < place]
    earlier.sort(key=tables.place_of, reverse=True)
    return next((at for at in earlier if event.reverses(draft.event(at))), None)


def _record_of(reversal: Event) -> int:
    """The book, order or journal, which is the first record that such an event names."""
    return serials_in(type(reversal))(reversal)[0]
