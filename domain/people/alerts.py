"""Readers who ask to be told by e-mail of a journal's new issues, or of new books."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, JournalRef, PersonRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State, Table
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.people.records import PEOPLE, Person, PersonNumber

BULLETIN = 0  # The topic of the accessions bulletin. Any other topic is a journal's serial.
# By person and topic. The rows of deleted people and journals stay, and readers of it skip them.
ALERTS = Table("alert", tuple[int, int], bool, story=2)

AlertJournal = Annotated[
    Code, Meta(description="The code of the journal whose new issues the alert announces.")
]
AlertBulletin = Annotated[
    bool, Meta(description="Instead of a journal, the accessions bulletin of new books.")
]


def subscribers(state: State, topic: int) -> list[int]:
    """The serials of those who have joined an alert, in order, including any since deleted."""
    return [person for (person, joined), _ in state.scan(ALERTS) if joined == topic]


class AlertEvent(Event):
    person: PersonRef
    journal: JournalRef | None = None  # None is the accessions bulletin.

    @property
    def key(self) -> tuple[int, int]:
        return self.person, self.journal or BULLETIN

    def alert(self, names: Names) -> str:
        return f"the alert for {names(self.journal)}" if self.journal else "the bulletin's list"


class AlertCommand(Command):
    person: PersonNumber
    journal: AlertJournal | None = None
    bulletin: AlertBulletin = False

    def _find(self, state: State, *, joined: bool) -> tuple[Person, int | None]:
        """The person and the journal's serial, provided that they have, or have not, `joined`."""
        if bool(self.journal) == self.bulletin:
            choices = f"{wording.field('journal')} or {wording.field('bulletin')}"
            raise Refusal("invalid", f"give either {choices}", "journal")
        person = PEOPLE.find(state, self.person, self.date)
        journal = JOURNALS.find(state, self.journal, self.date) if self.journal else None
        key = person.serial, journal.serial if journal else BULLETIN
        who = PEOPLE.describe(person)
        what = f"the alert for {JOURNALS.describe(journal)}" if journal else "the bulletin"
        if state.get(ALERTS, key) and not joined:
            raise Refusal("duplicate", f"{who} already gets {what}", "person")
        if joined and not state.get(ALERTS, key):
            message = f"{who} does not get {what}; see {wording.report('alerts')}"
            raise Refusal("unknown-record", message, "person")
        not_before(self.date, state.changed(ALERTS, key), f"{who} last joined or left {what}")
        return person, journal.serial if journal else None


class AlertJoined(AlertEvent):
    name = "JoinAlert"

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.person)} to {self.alert(names)}."


class JoinAlert(AlertCommand):
    """Have a reader told by e-mail when an issue of a journal comes, or sent the bulletin."""

    example = "--person 12 --journal J1"

    def decide(self, state: State) -> Decision:
        person, journal = self._find(state, joined=False)
        no_address = (
            f"{PEOPLE.describe(person)} has no e-mail address, and gets nothing until one is "
            f"given with {wording.command('ChangePerson')}"
        )
        event = AlertJoined(person=person.serial, journal=journal, date=self.date)
        return warned(event, None if person.email else no_address)


class AlertLeft(AlertEvent):
    name = "LeaveAlert"

    def sentence(self, names: Names) -> str:
        return f"Took {names(self.person)} off {self.alert(names)}."


class LeaveAlert(AlertCommand):
    """Stop e-mailing a reader about a journal's issues, or stop sending them the bulletin."""

    example = "--person 12 --bulletin"

    def decide(self, state: State) -> AlertLeft:
        person, journal = self._find(state, joined=True)
        return AlertLeft(person=person.serial, journal=journal, date=self.date)
