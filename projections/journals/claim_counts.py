"""The indexes of first and last reminders."""

from itertools import groupby

from stackroom.domain.core.state import Tables
from stackroom.domain.journals.claims_made import FIRST_REMINDERS, LAST_REMINDERS
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.reminders import RemindersSent
from stackroom.domain.journals.standing import MOST_REMINDERS
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(RemindersSent)
def sent(event: RemindersSent, tables: Tables) -> None:
    for journal, together in groupby(event.reminders, lambda claim: claim.journal):
        claims = list(together)
        if first := sum(claim.reminder == 1 for claim in claims):
            tables.put(FIRST_REMINDERS, (journal, event.date.year, tables.position), first)
        last = tuple(
            Issue(volume=claim.volume, number=claim.number, part=claim.part or "", date=event.date)
            for claim in claims
            if claim.reminder == MOST_REMINDERS
        )
        if last:
            tables.put(LAST_REMINDERS, (journal, tables.position), last)
