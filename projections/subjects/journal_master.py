"""The journal master, from which the reminder queue is computed for any date."""

from stackroom.domain.journals.commands import (
    DistributionAdded,
    IssueReceived,
    JournalAdded,
    PatternSet,
)
from stackroom.domain.journals.records import DISTRIBUTIONS, JOURNALS, PATTERNS, RECEIPTS, Journal
from stackroom.domain.state import Tables
from stackroom.projections.projection import Projection

projection = Projection()


@projection.on(JournalAdded)
def added(event: JournalAdded, tables: Tables) -> None:
    journal = Journal(event.details, serial=event.journal, code=event.code, added=event.date)
    JOURNALS.add(tables, journal)


@projection.on(PatternSet)
def pattern_set(event: PatternSet, tables: Tables) -> None:
    tables.put(PATTERNS, event.journal, event.pattern)


@projection.on(DistributionAdded)
def distribution_added(event: DistributionAdded, tables: Tables) -> None:
    tables.put(DISTRIBUTIONS, (event.journal, event.copy), event.people)


@projection.on(IssueReceived)
def received(event: IssueReceived, tables: Tables) -> None:
    tables.put(RECEIPTS, (event.journal, event.volume, event.number), event.date)
