"""The reminder queue, its letters and its history."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day, SupplierRef
from stackroom.domain.core.filing import by_code
from stackroom.domain.core.messages import Refusal, given
from stackroom.domain.core.state import State
from stackroom.domain.journals.kardex import EARLY_DAYS, kardex_of
from stackroom.domain.journals.letters import (
    LAST_LETTER,
    LETTERS,
    Letterhead,
    SentLetter,
    compose,
    letter_wording,
)
from stackroom.domain.journals.queue import addressee, next_reminders, reminders_due
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.reminders import Further
from stackroom.domain.journals.standing import INDEFINITELY, IssueStatus, Standing
from stackroom.domain.journals.waits import GRACE_DAYS, TRANSIT_DAYS, grace_days, transit_days
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.engine.row_cache import for_each, sorted_records
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, chosen


class RemindersOptions(JournalOptions):
    further: Further = False


class ReminderRow(Row):
    journal: str
    title: str
    volume: str
    number: str
    part: str | None
    issue_date: Day
    lacking_copies: tuple[int, ...]
    reminder: int
    to: SupplierRef | None
    due: Day
    subscription_lapsed: Day | None


def reminders(cut: Cut, options: RemindersOptions) -> Iterator[ReminderRow]:
    """Reminders that are due and not sent.

    An issue dated after its subscription ran out shows the day on which it did.
    """
    journals = sorted_records(cut.state, chosen(cut, options), by_code)
    found = for_each(cut.state, journals, _reminders_of, cut.date, options.further)
    return (row for rows in found for row in rows)


def _reminders_of(state: State, journal: Journal, day: Day, further: bool) -> list[ReminderRow]:
    return [
        ReminderRow(
            journal=journal.code,
            title=journal.label,
            volume=due.standing.issue.volume,
            number=due.standing.issue.number,
            part=due.standing.issue.part or None,
            issue_date=due.standing.issue.date,
            lacking_copies=due.standing.lacking,
            reminder=due.reminder,
            to=due.to,
            due=due.due,
            subscription_lapsed=due.lapsed,
        )
        for due in reminders_due(state, [journal], day, further=further)
    ]


class LettersOptions(RemindersOptions):
    sent: Annotated[Day, Meta(description="Print the letters sent on this day.")] | None = None
    letter: (
        Annotated[int, Meta(ge=1, description="The number of a letter to print again: 7 for R7.")]
        | None
    ) = None


class LetterRow(Row):
    letter: int
    sent: bool
    date: Day
    to: SupplierRef
    address: tuple[str, ...]
    email: str | None
    subject: str
    text: str
    sender: Letterhead


def reminder_letters(cut: Cut, options: LettersOptions) -> Iterator[LetterRow]:
    """Drafts of the letters that `SendReminders` would make, or exact copies of those it made."""
    is_sent = bool(options.sent or options.letter)
    for each in _sent(cut, options) if is_sent else _drafts(cut, options):
        yield LetterRow(**given(each.letter, LetterRow, sent=is_sent, date=each.date))


def _drafts(cut: Cut, options: LettersOptions) -> list[SentLetter]:
    dues = list(reminders_due(cut.state, chosen(cut, options), cut.date, further=options.further))
    letters = compose(cut.state, dues, cut.date, (cut.state.get(LAST_LETTER, 0) or 0) + 1)
    return [SentLetter(date=cut.date, letter=letter) for letter in letters]


def _sent(cut: Cut, options: LettersOptions) -> list[SentLetter]:
    if options.journal or (options.sent and options.letter):
        raise Refusal(
            "invalid",
            f"give only one of {wording.field('journal')}, {wording.field('sent')} "
            f"and {wording.field('letter')}",
        )
    if not options.letter:
        return [each for _, each in cut.state.scan(LETTERS) if each.date == options.sent]
    if found := cut.state.get(LETTERS, options.letter):
        return [found]
    raise Refusal(
        "unknown-record",
        f"no letter {options.letter} was sent by {cut.date}; see {wording.report('reminder-file')}",
    )


class FileOptions(JournalOptions):
    settled: Annotated[bool, Meta(description="Also list the issues that have come since.")] = False


class FileRow(Row):
    journal: str
    title: str
    volume: str
    number: str
    part: str | None
    status: IssueStatus
    history: tuple[str, ...]
    next_due: Day | None
    next_to: SupplierRef | None


def reminder_file(cut: Cut, options: FileOptions) -> Iterator[FileRow]:
    """Each issue that has been claimed, answered for or held back, and what comes next."""
    for journal in chosen(cut, options):
        kardex = kardex_of(cut.state, journal)
        waits = kardex.waits(cut.date)
        standings = map(kardex.standing, kardex.issues(add_days(cut.date, EARLY_DAYS)))
        for standing, due in next_reminders(standings, waits):
            issue, history = standing.issue, _history(cut.state, standing)
            if history and (options.settled or not standing.is_complete):
                yield FileRow(
                    journal=journal.code,
                    title=journal.label,
                    volume=issue.volume,
                    number=issue.number,
                    part=issue.part or None,
                    status=standing.status(waits, cut.date),
                    history=history,
                    next_due=due,
                    next_to=addressee(cut.state, journal, standing) if due else None,
                )


def _history(state: State, standing: Standing) -> tuple[str, ...]:
    steps = [(standing.marked, "marked missing")] if standing.marked else []
    for sent in standing.reminders:
        to = f" to {SUPPLIERS.get(state, sent.to).code} in letter {sent.letter}" if sent.to else ""
        steps.append((sent.date, f"reminder {sent.reminder}{to}"))
    for answer in standing.responses:
        promise = f" by {answer.promised}" if answer.promised else ""
        comment = f" ({answer.comment})" if answer.comment else ""
        steps.append((answer.date, f"{answer.response}{promise}{comment}"))
    lines = [f"{day} {what}" for day, what in sorted(steps, key=lambda step: step[0])]
    if until := standing.held_back:
        lines.append("held back" if until == INDEFINITELY else f"held back until {until}")
    if standing.redirected:
        lines.append(f"redirected to {SUPPLIERS.get(state, standing.redirected).code}")
    return tuple(lines)


class SettingRow(Row):
    setting: str
    name: str
    value: str


def reminder_settings(cut: Cut, options: Options) -> Iterator[SettingRow]:
    """The days allowed for the post and for lateness, and the wording of the letters."""
    for delivery in TRANSIT_DAYS:
        yield SettingRow(
            setting="Transit days", name=delivery, value=str(transit_days(cut.state, delivery))
        )
    for frequency in GRACE_DAYS:
        yield SettingRow(
            setting="Grace days", name=frequency, value=str(grace_days(cut.state, frequency))
        )
    yield SettingRow(setting="Wording", name="subject", value=letter_wording(cut.state).subject)
    yield SettingRow(setting="Wording", name="body", value=letter_wording(cut.state).body)


REPORTS = [
    Report("reminders", "Reminders due", RemindersOptions, ReminderRow, reminders, layout=2),
    Report(
        "reminder-letters",
        "Reminder letters",
        LettersOptions,
        LetterRow,
        reminder_letters,
        "--sent 2024-03-11 -o letters.pdf",
        document="reminder_letters",
        layout=2,
    ),
    Report(
        "reminder-file",
        "Reminder file",
        FileOptions,
        FileRow,
        reminder_file,
        "--journal J1",
        layout=2,
    ),
    Report(
        "reminder-settings",
        "Reminder settings",
        Options,
        SettingRow,
        reminder_settings,
        group="setting",
        layout=2,
    ),
]
