"""Patterns: the one that a few issues suggest, and the journals that have left theirs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Code, Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.drift import drift_of
from stackroom.domain.journals.kardex import kardex_of
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.prediction import issues_of
from stackroom.domain.journals.proposing import Covers, from_check_ins, from_covers, in_words
from stackroom.domain.journals.records import JOURNALS
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, chosen

FEWEST_SHOWN = 3


class ProposalOptions(Options):
    journal: (
        Annotated[Code, Meta(description="The code of the journal whose check-ins to go by.")]
        | None
    ) = None
    covers: Covers | None = None


class ProposedRow(Row):
    pattern: str
    issue: str
    volume: str
    number: str
    issue_date: Day


def proposed_pattern(cut: Cut, options: ProposalOptions) -> Iterator[ProposedRow]:
    """The pattern that a few issues suggest, with its next year. `AdoptPattern` sets it."""
    try:
        pattern, last = _proposal(cut, options)
    except Refusal as refusal:
        raise UsageError(refusal.message) from refusal
    words, until = in_words(pattern), add_months(last, 12)
    for shown, issue in enumerate(each for each in issues_of(pattern) if each.date > last):
        if issue.date > until and shown >= FEWEST_SHOWN:
            return
        yield ProposedRow(
            pattern=words,
            issue=f"{issue.cited}, {issue.season}"
            if issue.season and pattern.number
            else issue.cited,
            volume=issue.volume,
            number=issue.number,
            issue_date=issue.date,
        )


def _proposal(cut: Cut, options: ProposalOptions) -> tuple[Pattern, Day]:
    if options.covers:
        return from_covers(options.covers)
    if not options.journal:
        raise UsageError(f"give {wording.field('covers')} or {wording.field('journal')}")
    return from_check_ins(kardex_of(cut.state, cut.find(JOURNALS, options.journal)), cut.date)


class DriftRow(Row):
    journal: str
    title: str
    pattern: str
    drift: str
    proposed: str | None


def pattern_drift(cut: Cut, options: JournalOptions) -> Iterator[DriftRow]:
    """Journals whose latest issues do not follow their pattern, and the pattern they suggest."""
    for journal in chosen(cut, options):
        kardex = kardex_of(cut.state, journal)
        if journal.details.is_taken_on(cut.date) and (drift := drift_of(kardex, cut.date)):
            proposed = None
            with suppress(Refusal):
                new, _ = from_check_ins(kardex, cut.date)
                first = new.captions.cite(new.volume, new.number)
                proposed = f"{in_words(new)}; from {first} on {new.first_date}"
            yield DriftRow(
                journal=journal.code,
                title=journal.label,
                pattern=in_words(kardex.patterns[-1]),
                drift=drift,
                proposed=proposed,
            )


REPORTS = [
    Report(
        "proposed-pattern",
        "Proposed pattern",
        ProposalOptions,
        ProposedRow,
        proposed_pattern,
        "--covers 'no. 61, Jan/Feb 2024; no. 62, Mar/Apr 2024'",
        group="pattern",
        unprinted=("volume", "number"),
    ),
    Report(
        "pattern-drift",
        "Journals that have left their pattern",
        JournalOptions,
        DriftRow,
        pattern_drift,
        "--journal J1",
    ),
]
