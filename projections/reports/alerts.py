"""The readers who get e-mail alerts."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code, JournalRef, PersonCode, PersonRef
from stackroom.domain.core.filing import title_key
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.people.alerts import ALERTS, BULLETIN
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class AlertOptions(Options):
    person: (
        Annotated[PersonCode, Meta(description="Only the alerts of the person with this number.")]
        | None
    ) = None
    journal: (
        Annotated[Code, Meta(description="Only the alerts for the journal with this code.")] | None
    ) = None


class AlertRow(Row):
    journal: JournalRef | None  # None is the accessions bulletin.
    title: str
    person: PersonRef
    name: str
    email: str | None


def alerts(cut: Cut, options: AlertOptions) -> list[AlertRow]:
    """Who is told by e-mail of each journal's new issues, and who gets the accessions bulletin."""
    whose = [cut.find(PEOPLE, options.person).serial] if options.person else []
    only = cut.find(JOURNALS, options.journal).serial if options.journal else None
    rows = []
    for (serial, topic), _ in cut.state.scan(ALERTS, *whose):
        person = PEOPLE.get(cut.state, serial)
        journal = None if topic == BULLETIN else JOURNALS.get(cut.state, topic)
        if only in (None, topic) and not person.deleted and not (journal and journal.deleted):
            row = AlertRow(
                journal=journal.serial if journal else None,
                title=journal.label if journal else "Accessions bulletin",
                person=serial,
                name=person.name,
                email=person.email,
            )
            rows.append(row)
    return sorted(rows, key=lambda row: (title_key(row.title), title_key(row.name)))


REPORTS = [Report("alerts", "E-mail alerts", AlertOptions, AlertRow, alerts, "--journal J1")]
