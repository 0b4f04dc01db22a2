"""Sending reminders, recording the answers, and holding one back or redirecting it."""

from typing import Annotated, TypedDict

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Code, Day, JournalRef, SupplierRef, Text
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State, Value
from stackroom.domain.core.wording import noun_for
from stackroom.domain.journals.checkin import (
    IssueCommand,
    IssueEvent,
    Number,
    Part,
    Volume,
    described,
)
from stackroom.domain.journals.issues import Answer, Issue
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex, kardex_of
from stackroom.domain.journals.letters import LAST_LETTER, Letter, compose
from stackroom.domain.journals.numbering import covered
from stackroom.domain.journals.queue import Due, claim_now, no_reminder_left, reminders_due
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.standing import Standing
from stackroom.domain.suppliers.records import SUPPLIERS

Promised = Annotated[
    Day,
    Meta(description="The day by which the issue is promised. No reminder is due until after it."),
]
Further = Annotated[
    bool,
    Meta(description="Instead, claim again the issues that have had all three reminders."),
]
Until = Annotated[
    Day, Meta(description="The last day of the hold. By default, it lasts until `ReleaseReminder`.")
]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun_for(count, noun)}"


class Claim(Value):
    journal: JournalRef
    volume: str
    number: str
    part: str | None
    reminder: int
    to: SupplierRef | None


class RemindersSent(Event):
    name = "SendReminders"
    gathers = True
    sends = "letter"
    reminders: tuple[Claim, ...] = ()
    letters: tuple[Letter, ...] = ()

    def sentence(self, names: Names) -> str:
        if not self.reminders:
            return "Found no reminder due."
        reminders, letters = len(self.reminders), len(self.letters)
        return f"Recorded {_counted(reminders, 'reminder')} in {_counted(letters, 'letter')}."


class SendReminders(Command):
    """Record every reminder that is due as sent, in one letter to each addressee.

    `report reminder-letters` shows the letters beforehand, and with `sent` prints them. Name one
    late issue to claim only that one, without waiting for its reminder to fall due.
    """

    example = "--journal J1"
    journal: (
        Annotated[Code, Meta(description="The code of one journal. By default, all.")] | None
    ) = None
    further: Further = False
    volume: Volume | None = None
    number: Number | None = None
    part: Part | None = None

    def decide(self, state: State) -> Decision:
        then = state.as_of(self.date)
        if self.journal:
            journals = [JOURNALS.find(state, self.journal, self.date)]
        else:
            journals = [each for each in JOURNALS.all(state) if each.added <= self.date]
        as_then = (JOURNALS.get(then, journal.serial) for journal in journals)
        if self.volume or self.number or self.part:
            were_due = [self._one_issue(state)]
        else:
            were_due = list(reminders_due(then, as_then, self.date, further=self.further))
        dues = [due for due in were_due if not _overtaken(state, due)]
        letters = compose(then, dues, self.date, (state.get(LAST_LETTER, 0) or 0) + 1)
        event = RemindersSent(
            reminders=tuple(map(_claim, dues)), letters=tuple(letters), date=self.date
        )
        unaddressed = dict.fromkeys(JOURNALS.describe(due.journal) for due in dues if not due.to)
        lapsed = {JOURNALS.describe(due.journal): due.lapsed for due in dues if due.lapsed}
        overtaken = len(were_due) - len(dues)
        return warned(
            event,
            f"left out {_counted(overtaken, 'reminder')} that later entries have overtaken"
            if overtaken
            else None,
            *(f"{each} has no vendor or publisher, so no letter was made" for each in unaddressed),
            *(
                f"issues of {each} were claimed although its subscription expired on {day}"
                for each, day in lapsed.items()
            ),
        )

    def _one_issue(self, state: State) -> Due:
        if not self.journal:
            raise Refusal("invalid", f"give the issue's {wording.field('journal')}", "journal")
        issue = ClaimCommand(
            journal=self.journal,
            volume=self.volume,
            number=self.number,
            part=self.part,
            date=self.date,
        )
        return claim_now(state.as_of(self.date), *issue.issue_on_the_day(state), self.date)


def _overtaken(state: State, due: Due) -> bool:
    """Whether it went out on a later day, or its addressee has been deleted since."""
    now = kardex_of(state, due.journal).standing(due.standing.issue)
    gone = due.to and SUPPLIERS.get(state, due.to).deleted
    return len(now.reminders) >= due.reminder or bool(gone)


def _claim(due: Due) -> Claim:
    issue = due.standing.issue
    part = issue.part or None
    return Claim(
        journal=due.journal.serial,
        volume=issue.volume,
        number=issue.number,
        part=part,
        reminder=due.reminder,
        to=due.to,
    )


class IssueFields(TypedDict):
    """The fields by which an event names an issue."""

    journal: int
    volume: str
    number: str
    part: str | None


class ClaimCommand(IssueCommand):
    def issue_on_the_day(self, state: State) -> tuple[Kardex, Standing]:
        """The issue, which must have been known on the day."""
        journal = self.kardex(state).journal
        then = state.as_of(self.date)
        kardex, named = kardex_of(then, JOURNALS.get(then, journal.serial)), self.named(self.date)
        issue = self._find(kardex, named)
        if issue is None:
            is_known_now = self._find(kardex_of(state, journal), named)
            raise Refusal(
                "out-of-order" if is_known_now else "unknown-record",
                f"{described(kardex, named)} was neither predicted nor recorded on {self.date}; "
                "check its number and the date, "
                f"or add it with {wording.command('MarkIssueMissing')}",
                "number",
            )
        return kardex, kardex.standing(issue)

    def _find(self, kardex: Kardex, named: Issue) -> Issue | None:
        volume, number = named.volume, named.number
        if not named.part and (found := kardex.find_predicted(volume, number, self.date)):
            return found
        first = covered(number)[0]
        for issue in kardex.issues(add_days(self.date, EARLY_DAYS)):
            if (issue.volume, issue.part) == (volume, named.part) and first in covered(
                issue.number
            ):
                return issue
        return None


def _naming(kardex: Kardex, standing: Standing) -> IssueFields:
    issue = standing.issue
    return IssueFields(
        journal=kardex.journal.serial,
        volume=issue.volume,
        number=issue.number,
        part=issue.part or None,
    )


def _already_received(kardex: Kardex, standing: Standing) -> str | None:
    came = standing.received
    return f"{described(kardex, standing.issue)} came on {came}" if came else None


class ResponseRecorded(IssueEvent):
    name = "RecordReminderResponse"
    response: Answer
    promised: Day | None = None
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        promise = f", promised by {self.promised}" if self.promised else ""
        return f"Recorded the answer {self.response} for {self.issue(names)}{promise}."


class RecordReminderResponse(ClaimCommand, kw_only=True):
    """Record what the supplier said about an issue.

    The answers unavailable, out-of-print and never-published end its reminders.
    """

    example = "--journal J1 --volume 5 --number 2 --response will-supply --promised 2024-05-20"
    response: Annotated[Answer, Meta(description="What the supplier answered.")]
    promised: Promised | None = None
    comment: Annotated[Text, Meta(description="Anything else that the supplier said.")] | None = (
        None
    )

    def decide(self, state: State) -> Decision:
        kardex, standing = self.issue_on_the_day(state)
        event = ResponseRecorded(
            **_naming(kardex, standing),
            response=self.response,
            promised=self.promised,
            comment=self.comment,
            date=self.date,
        )
        return warned(event, _already_received(kardex, standing))


class ReminderHeld(IssueEvent):
    name = "HoldReminder"
    until: Day | None = None

    def sentence(self, names: Names) -> str:
        return f"Held back reminders for {self.issue(names)} until {self.until or 'released'}."


class HoldReminder(ClaimCommand):
    """Keep an issue out of the reminder letters."""

    example = "--journal J1 --volume 5 --number 2 --until 2024-06-30"
    until: Until | None = None

    def decide(self, state: State) -> Decision:
        kardex, standing = self.issue_on_the_day(state)
        if self.until and self.until < self.date:
            raise Refusal(
                "invalid",
                f"{wording.field('until')} is before {self.date}; give a later day",
                "until",
            )
        event = ReminderHeld(**_naming(kardex, standing), until=self.until, date=self.date)
        return warned(event, _already_received(kardex, standing))


class ReminderReleased(IssueEvent):
    name = "ReleaseReminder"

    def sentence(self, names: Names) -> str:
        return f"Released the reminders for {self.issue(names)}."


class ReleaseReminder(ClaimCommand):
    """Let an issue that was held back be claimed again."""

    example = "--journal J1 --volume 5 --number 2"

    def decide(self, state: State) -> ReminderReleased:
        kardex, standing = self.issue_on_the_day(state)
        if not standing.held_back:
            raise Refusal(
                "invalid",
                f"{described(kardex, standing.issue)} was not held back on {self.date}; "
                f"see {wording.report('reminder-file')}",
                "number",
            )
        return ReminderReleased(**_naming(kardex, standing), date=self.date)


class ReminderRedirected(IssueEvent):
    name = "RedirectReminder"
    to: SupplierRef

    def sentence(self, names: Names) -> str:
        return f"Addressed the next reminder for {self.issue(names)} to {names(self.to)}."


class RedirectReminder(ClaimCommand, kw_only=True):
    """Send an issue's next reminder to another supplier."""

    example = "--journal J1 --volume 5 --number 2 --to P1"
    to: Annotated[Code, Meta(description="The code of the supplier who is to get the reminder.")]

    def decide(self, state: State) -> Decision:
        kardex, standing = self.issue_on_the_day(state)
        to = SUPPLIERS.find(state, self.to, self.date, "to")
        event = ReminderRedirected(**_naming(kardex, standing), to=to.serial, date=self.date)
        ended = no_reminder_left(described(kardex, standing.issue), standing)
        return warned(event, _already_received(kardex, standing) or ended)
