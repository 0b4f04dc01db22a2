"""The queues of holds, and the hold shelf."""

from msgspec.structs import replace

from stackroom.domain.circulation.holds import (
    EndedHold,
    HoldCancelled,
    HoldFilled,
    HoldPlaced,
    HoldsExpired,
)
from stackroom.domain.circulation.queues import HOLDS, LATEST_HOLDS, QUEUES, Hold, Pickup
from stackroom.domain.circulation.records import ASIDE, NUMBERS, Aside
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _store(tables: Tables, hold: Hold) -> None:
    tables.put(HOLDS, hold.number, hold)
    others = tuple(each for each in tables.get(QUEUES, hold.work) or () if each != hold.number)
    tables.put(QUEUES, hold.work, others if hold.ended else (*others, hold.number))


def put_on_hold_shelf(tables: Tables, pickup: Pickup, day: Day) -> None:
    _store(tables, replace(tables.need(HOLDS, pickup.hold), copy=pickup.book))
    held = Aside(
        place="hold-shelf",
        since=day,
        person=pickup.hold_for,
        until=pickup.pickup_by,
        hold=pickup.hold,
    )
    tables.put(ASIDE, pickup.book, held)


def release(tables: Tables, number: int, *, ended: bool) -> None:
    """Take a hold's copy off the hold shelf, if it has one. The hold then ends or waits again."""
    hold = tables.need(HOLDS, number)
    if hold.copy:
        tables.delete(ASIDE, hold.copy)
    _store(tables, replace(hold, copy=None, ended=ended))


def _end(tables: Tables, ended: EndedHold, day: Day) -> None:
    release(tables, ended.hold, ended=True)
    if ended.passed_on:
        put_on_hold_shelf(tables, ended.passed_on, day)


@projection.on(HoldPlaced)
def placed(event: HoldPlaced, tables: Tables) -> None:
    hold = Hold(
        number=event.hold,
        person=event.person,
        work=event.work,
        book=event.book,
        placed=event.placed or event.date,
        volume=event.volume,
    )
    _store(tables, hold)
    tables.put(LATEST_HOLDS, hold.key, hold.number)
    tables.put(NUMBERS, "hold", event.hold)


@projection.on(HoldFilled)
def filled(event: HoldFilled, tables: Tables) -> None:
    put_on_hold_shelf(tables, event.pickup, event.date)


@projection.on(HoldCancelled)
def cancelled(event: HoldCancelled, tables: Tables) -> None:
    _end(tables, event.ended, event.date)


@projection.on(HoldsExpired)
def expired(event: HoldsExpired, tables: Tables) -> None:
    for ended in event.holds:
        _end(tables, ended, event.date)
