"""Freeing the date of a step that UndoCharge, UndoDischarge, UndoCheckIn or UndoReceipt took back.

Those commands leave the mistake and its reversal in the history, where the date rules still see
them. When only such a pair stands in a command's way, the pair is undone and the command goes in.
Likewise a claim that a book was returned gives way to a discharge on an earlier day.
"""

from collections.abc import Iterator
from contextlib import suppress

from stackroom.commands.amending.amend import plan_undo, record
from stackroom.commands.generation import Draft
from stackroom.domain.books.finding import scanned_book
from stackroom.domain.circulation.returning import DischargeBook, ReturnClaimed
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command, Event, Refusal
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.history.amendments import EntriesUndone
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.watching import Reads, Watched
from stackroom.store.tables.revision import Rehearsal
from stackroom.store.tables.versions import parts_of

REASON = "It had been taken back, and its date was needed"
CLAIM_REASON = "The book had been returned before the claim, as the borrower said"

_REVERSALS = [name for name, event in EVENTS.items() if event.reverses is not Event.reverses]


def free_date(draft: Draft, command: Command, refusal: Refusal) -> bool:
    """Whether the command would now be accepted. If not, the draft is left as it was."""
    claims = _claims_in_the_way(draft, command)
    if claims and _undo_for(draft, command, claims, CLAIM_REASON):
        return True
    # An UndoCharge is refused whatever its date, if a discharge and its reversal follow the charge.
    after = Day.min if refusal.code == "cannot-undo" else command.date
    positions: list[int] = []
    for reversal in _reversals_in_the_way(draft, command, after):
        mistake = _reversed_by(draft, reversal, positions)
        if mistake is None:
            continue
        positions += (mistake, reversal)
        if _undo_for(draft, command, positions, REASON):
            return True
    return False


def _undo_for(draft: Draft, command: Command, positions: list[int], reason: str) -> bool:
    """Undo these entries, if that lets the command in and changes no other entry."""
    try:
        planner = plan_undo(draft, map(draft.snapshot.tables.place_of, positions))
        command.decide(Rehearsal(planner.refold.revision.revised(planner.end)))
    except Refusal:
        return False
    if any(change.cause != "asked" for change in planner.changes):
        return False
    record(draft, planner.changes, EntriesUndone, reason)
    return True


def _claims_in_the_way(draft: Draft, command: Command) -> list[int]:
    tables = draft.snapshot.tables
    if not (
        isinstance(command, DischargeBook) and (book := scanned_book(tables, command.accession))
    ):
        return []
    later = (at for at, day in tables.index.entries(book.serial) if day > command.date.toordinal())
    return [
        at for at in later if tables.place_of(at) and isinstance(draft.event(at), ReturnClaimed)
    ]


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
