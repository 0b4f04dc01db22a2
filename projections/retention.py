"""The retention period, and what each unlinking leaves for the statistics."""

from stackroom.domain.core.state import Tables
from stackroom.domain.retention.records import (
    CATEGORIES,
    LAST_UNLINKING,
    RETENTION,
    YEARS_COUNTED,
    Retention,
)
from stackroom.domain.retention.unlinking import LoansUnlinked, RetentionSet
from stackroom.projections import people
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(RetentionSet)
def retention_set(event: RetentionSet, tables: Tables) -> None:
    if event.days is None:
        tables.delete(RETENTION, 0)
    else:
        tables.put(RETENTION, 0, Retention(days=event.days, year_begins=event.year_begins))


@projection.on(LoansUnlinked)
def unlinked(event: LoansUnlinked, tables: Tables) -> None:
    """The links themselves go when the tables are next built, which this row brings about."""
    if not event.number:
        return
    tables.put(LAST_UNLINKING, 0, event.as_row(tables.position))
    people.forget(tables, event.guests, event.date)
    if not tables.get(YEARS_COUNTED, event.before):
        tables.put(YEARS_COUNTED, event.before, event.year_begins)
    for tally in event.tallies:
        key = (tally.measure, tally.day)
        earlier = tables.get(CATEGORIES, key) or ()
        tables.put(CATEGORIES, key, earlier + (tally.category,) * tally.count)
