"""Adding a journal, its pattern and its distribution, and checking issues in."""

from stackroom.domain.fields import Code, Count, Day, Days, JournalRef, PersonCode, PersonRef, Text
from stackroom.domain.journals.records import (
    DISTRIBUTIONS,
    JOURNALS,
    PATTERNS,
    RECEIPTS,
    Frequency,
    JournalDetails,
    Pattern,
)
from stackroom.domain.messages import Command, Event, Names, Refusal, given, not_before
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.registers import new_serial
from stackroom.domain.state import State
from stackroom.domain.suppliers.records import SUPPLIERS


class JournalAdded(Event):
    name = "AddJournal"
    journal: JournalRef
    code: str
    details: JournalDetails

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.journal)}, {self.details.frequency}."


class AddJournal(Command):
    """Add a journal."""

    example = "--journal J1 --title 'Plasma Letters' --frequency monthly"
    journal: Code
    title: Text
    frequency: Frequency
    copies: Count = 1
    issn: Code | None = None
    publisher: Code | None = None
    vendor: Code | None = None
    transit_days: Days = 0
    grace_days: Days = 14

    def decide(self, state: State) -> JournalAdded:
        JOURNALS.check_free(state, self.journal, self.date)
        suppliers = {
            role: SUPPLIERS.find(state, code, self.date, role).serial
            for role, code in (("publisher", self.publisher), ("vendor", self.vendor))
            if code
        }
        details = JournalDetails(**given(self, JournalDetails, **suppliers))
        return JournalAdded(new_serial(state), self.journal, details, date=self.date)


class PatternSet(Event):
    name = "SetPattern"
    journal: JournalRef
    pattern: Pattern

    def sentence(self, names: Names) -> str:
        return f"Set the pattern of {names(self.journal)} from {self.pattern.first_date}."


class SetPattern(Command):
    """Say when a journal's issues appear and how they are numbered."""

    example = "--journal J1 --first-date 2024-01-15 --volume 5 --number 1 --per-volume 12"
    journal: Code
    first_date: Day
    volume: Count
    number: Count
    per_volume: Count

    def decide(self, state: State) -> PatternSet:
        journal = JOURNALS.find(state, self.journal, self.date)
        not_before(self.date, state.changed(PATTERNS, journal.serial), "its pattern was last set")
        pattern = Pattern(frequency=journal.details.frequency, **given(self, Pattern))
        return PatternSet(journal.serial, pattern, date=self.date)


class DistributionAdded(Event):
    name = "AddDistribution"
    journal: JournalRef
    copy: int
    people: tuple[PersonRef, ...]

    def sentence(self, names: Names) -> str:
        people = ", then ".join(map(names, self.people))
        return f"Routed copy {self.copy} of {names(self.journal)} to {people}."


class AddDistribution(Command):
    """Route a copy of a journal to people, in order."""

    example = "--journal J1 --copy 1 --people 12,7"
    journal: Code
    copy: Count
    people: tuple[PersonCode, ...]

    def decide(self, state: State) -> DistributionAdded:
        journal = JOURNALS.find(state, self.journal, self.date)
        if state.get(DISTRIBUTIONS, (journal.serial, self.copy)) is not None:
            raise Refusal("duplicate", f"copy {self.copy} of {self.journal} is already routed")
        people = tuple(PEOPLE.find(state, code, self.date, "people").serial for code in self.people)
        return DistributionAdded(journal.serial, self.copy, people, date=self.date)


class IssueReceived(Event):
    name = "ReceiveIssue"
    journal: JournalRef
    volume: str
    number: str

    def sentence(self, names: Names) -> str:
        return f"Received v.{self.volume} no.{self.number} of {names(self.journal)}."


class ReceiveIssue(Command):
    """Check an issue in."""

    example = "--journal J1 --volume 5 --number 1"
    journal: Code
    volume: Code
    number: Code

    def decide(self, state: State) -> IssueReceived:
        journal = JOURNALS.find(state, self.journal, self.date)
        if day := state.get(RECEIPTS, (journal.serial, self.volume, self.number)):
            raise Refusal("duplicate", f"v.{self.volume} no.{self.number} came on {day}")
        return IssueReceived(journal.serial, self.volume, self.number, date=self.date)
