"""What an `Undo` or `Correct` event does to the tables."""

from msgspec.structs import replace

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.history.amendments import (
    AMENDMENTS,
    REENTERED,
    REWRITTEN,
    VERDICTS,
    Amendment,
    Verdict,
)
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.engine.refold import EventAt, Refold
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.views import PLACES


def amend(tables: StoredTables, amendment: Amendment, event_at: EventAt) -> tuple[Refold, set[int]]:
    """Make the tables what they would be had the chosen versions been entered in the first place.

    Returns the finished work, and the serials that the old and new versions name.
    """
    refold = Refold(tables, event_at, tables.position)
    chosen = {swap.position: swap.after for swap in amendment.swaps}
    serials: set[int] = set()
    refold.include(chosen)
    for visit in refold.visits():
        event: Event | None = visit.event
        if visit.position in chosen:
            event = event_at(version) if (version := chosen[visit.position]) else None
            for each in filter(None, (visit.event, event)):
                serials.update(serials_in(type(each))(each))
        refold.settle(visit, event)
    _note_records(tables, refold, amendment.date)
    refold.apply()
    _note_verdicts(tables, amendment)
    return refold, serials


def _note_records(tables: StoredTables, refold: Refold, day: Day) -> None:
    revised = refold.revision.revised(tables.position)
    for register in REGISTERS.values():
        for serial in refold.revision.tails.get(register.records, ()):
            if not register.records.personal:
                tables.put(REWRITTEN, (tables.position, serial), register.kind)
            old, new = tables.get(register.records, serial), revised.get(register.records, serial)
            if old and not new:
                tables.put(register.undone, serial, replace(old, deleted=day))
                if register.is_listed(old):
                    tables.put(register.undone_codes, (old.code, serial), True)
            elif undone := tables.get(register.undone, serial):
                tables.delete(register.undone, serial)
                if register.is_listed(undone):
                    tables.delete(register.undone_codes, (undone.code, serial))


def _note_verdicts(tables: StoredTables, amendment: Amendment) -> None:
    tables.put(AMENDMENTS, tables.position, True)
    for count in range(amendment.reentered):  # They follow the late entry, which is next.
        tables.put(REENTERED, tables.position + 2 + count, True)
    for swap in amendment.swaps:
        tables.put(VERDICTS, swap.position, Verdict(version=swap.after, by=tables.position))
        if swap.before:
            tables.put(PLACES, swap.before, 0)
        if swap.after and not tables.get(AMENDMENTS, swap.after):
            tables.put(PLACES, swap.after, swap.position)
