"""Online journals and their licences. This is for the staff: it has the terms and their notes."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import given
from stackroom.domain.journals.online import embargo_in_words
from stackroom.projections.reports.declaration import Cut, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, chosen

Months = Annotated[
    int,
    Meta(ge=0, le=1200, description="List only licences that end within this many months."),
]


class OnlineOptions(JournalOptions):
    months: Months | None = None


class OnlineRow(Row):
    journal: str
    title: str
    online_issn: str | None
    platform: str | None
    url: str | None
    coverage: str | None
    embargo: str | None
    licence_starts: Day | None
    licence_ends: Day | None
    perpetual_access: bool
    licence: str | None
    staff_notes: str | None


def online_journals(cut: Cut, options: OnlineOptions) -> Iterator[OnlineRow]:
    """Journals that can be read online, with their links, licences and staff notes."""
    for journal in chosen(cut, options):
        details = journal.details
        ends = details.licence_ends or Day.max
        if options.months is not None and ends > add_months(cut.date, options.months):
            continue
        if details.has_online_edition:
            embargo = embargo_in_words(details.embargo) if details.embargo else None
            yield OnlineRow(**given(details, OnlineRow, journal=journal.code, embargo=embargo))


REPORTS = [
    Report(
        "online-journals",
        "Online journals",
        OnlineOptions,
        OnlineRow,
        online_journals,
        "--months 3",
        group="platform",
        unprinted=("online_issn", "url"),
    )
]
