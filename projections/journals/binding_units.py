"""Binding units, and the books that stand for loose issues."""

from stackroom.domain.books.records import UNCATALOGUED
from stackroom.domain.core.state import Tables
from stackroom.domain.journals.bindery import BoundVolumeLinked, BoundVolumeReceived, UnitsSent
from stackroom.domain.journals.binding_records import (
    BOUND_VOLUMES,
    JOURNAL_UNITS,
    LOOSE_ISSUES,
    UNITS,
    BindingUnit,
)
from stackroom.domain.journals.gathering import IssuesGathered, UnitDeleted
from stackroom.domain.journals.loose_issues import IssueLent
from stackroom.projections.books.book_master import enter_book
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(IssuesGathered)
def gathered(event: IssuesGathered, tables: Tables) -> None:
    unit = BindingUnit(
        serial=event.unit,
        code=event.code,
        added=event.date,
        journal=event.journal,
        contents=event.contents,
        style=event.style,
    )
    UNITS.add(tables, unit)
    tables.put(JOURNAL_UNITS, (event.journal, event.unit), True)


@projection.on(UnitDeleted)
def deleted(event: UnitDeleted, tables: Tables) -> None:
    UNITS.remove(tables, event.unit, event.date)
    tables.delete(JOURNAL_UNITS, (event.journal, event.unit))


@projection.on(UnitsSent)
def sent(event: UnitsSent, tables: Tables) -> None:
    for unit in event.units:
        UNITS.update(tables, unit, binder=event.binder, sent=event.date, due=event.due)


def bound(event: BoundVolumeReceived | BoundVolumeLinked, tables: Tables) -> None:
    UNITS.update(tables, event.unit, returned=event.date, book=event.book)
    if isinstance(event, BoundVolumeReceived):
        tables.put(BOUND_VOLUMES, event.book, event.journal)


projection.on(BoundVolumeReceived)(bound)
projection.on(BoundVolumeLinked)(bound)


@projection.on(IssueLent)
def lent(event: IssueLent, tables: Tables) -> None:
    if event.item:
        key = event.journal, event.volume, event.number, event.part, event.copy
        enter_book(tables, event.item, event.date)
        tables.put(UNCATALOGUED, event.book, True)
        tables.put(LOOSE_ISSUES, key, event.book)
