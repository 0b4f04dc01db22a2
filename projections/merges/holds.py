"""Moving holds to another person or another title."""

from msgspec.structs import replace

from stackroom.domain.circulation.joined_holds import JoinedHolds
from stackroom.domain.circulation.queues import HOLDS, LATEST_HOLDS, QUEUES
from stackroom.domain.circulation.records import ASIDE
from stackroom.domain.core.state import Tables
from stackroom.projections.circulation.hold_queue import release


def move_holds(tables: Tables, holds: JoinedHolds, **changes: int) -> None:
    for number in holds.ended:
        release(tables, number, ended=True)
    for number in holds.moved:
        old = tables.need(HOLDS, number)
        new = replace(old, **changes)
        tables.put(HOLDS, number, new)
        tables.delete(LATEST_HOLDS, old.key)
        tables.put(LATEST_HOLDS, new.key, number)
        if new.work != old.work:
            left = tuple(each for each in tables.need(QUEUES, old.work) if each != number)
            tables.put(QUEUES, old.work, left)
            tables.put(QUEUES, new.work, (*(tables.get(QUEUES, new.work) or ()), number))
        if new.copy:  # Written even if it is as it was, so that no step is dated before the merge.
            tables.put(ASIDE, new.copy, replace(tables.need(ASIDE, new.copy), person=new.person))
