"""A journal's record, subscription, distribution lists and back volumes.

Each has a table of its own, so that an entry about one never blocks a late entry about another.
"""

from typing import Annotated, Literal

from stackroom.domain.core.fields import Day, JournalRef, SupplierRef, serial_of
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.suppliers.records import CountryRef, Delivery, NamedRecord

SubjectGroupRef = Annotated[int, serial_of("subject-group")]

Frequency = Literal[
    "daily",
    "weekly",
    "biweekly",
    "semimonthly",
    "monthly",
    "bimonthly",
    "quarterly",
    "semiannual",
    "annual",
    "irregular",
]
Status = Literal["current", "new", "discontinued", "merged"]
Form = Literal["issue", "book"]
Acquired = Literal["subscription", "gratis", "exchange"]


class SubjectGroup(NamedRecord):
    pass


class JournalDetails(Value):
    title: str
    frequency: Frequency
    copies: int = 1
    short_title: str | None = None
    former_titles: tuple[str, ...] = ()
    translation_of: str | None = None
    institution: str | None = None
    issn: str | None = None
    online_issn: str | None = None
    url: str | None = None
    coverage: str | None = None
    holdings_note: str | None = None
    subject: SubjectGroupRef | None = None
    other_subjects: tuple[SubjectGroupRef, ...] = ()
    country: str | None = None
    country_code: CountryRef | None = None
    publisher: SupplierRef | None = None
    vendor: SupplierRef | None = None
    subscription_number: str | None = None
    acquired: Acquired = "subscription"
    delivery: Delivery | None = None
    transit_days: int | None = None
    grace_days: int | None = None
    status: Status = "current"
    ends: Day | None = None
    merged_into: JournalRef | None = None
    form: Form = "issue"
    class_number: str | None = None
    kept: bool = True
    reference_only: bool = False
    departmental: bool = False
    notes: str | None = None

    @property
    def is_taken(self) -> bool:
        return self.status in ("current", "new")

    @property
    def routable_copies(self) -> int:
        return 0 if self.reference_only else self.copies

    @property
    def subjects(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(filter(None, (self.subject, *self.other_subjects))))

    @property
    def suppliers(self) -> tuple[int, ...]:
        """The vendor, then the publisher."""
        return tuple(filter(None, (self.vendor, self.publisher)))


class Period(Value):
    """One period of a subscription, usually a year."""

    starts: Day | None
    expires: Day
    extra_issues: int = 0


class Subscription(Value):
    periods: tuple[Period, ...] = ()

    @property
    def expires(self) -> Day | None:
        return self.periods[-1].expires if self.periods else None


class Pause(Value):
    """While a journal was not taken: issues dated between the two days are not expected."""

    after: Day
    before: Day


class FormerCopies(Value):
    """How many copies could be routed, until the day that changed."""

    routable: int
    until: Day


class Journal(Record):
    details: JournalDetails
    pauses: tuple[Pause, ...] = ()
    former_copies: tuple[FormerCopies, ...] = ()

    @property
    def label(self) -> str:
        return self.details.title

    def subscription(self, state: State) -> Subscription:
        return state.need(SUBSCRIPTIONS, self.serial)


class Distribution(Value):
    people: tuple[int, ...]
    departmental: bool = False

    def readers(self, state: State) -> list[Person]:
        """In routing order, without those who have been deleted."""
        people = (PEOPLE.get(state, serial) for serial in self.people)
        return [person for person in people if not person.deleted]


class Run(Value):
    """Back volumes that stand together on the shelf."""

    first_volume: int
    last_volume: int
    first_year: int | None = None
    last_year: int | None = None
    missing_volumes: tuple[str, ...] = ()  # "4", or "4-6".
    missing_issues: tuple[str, ...] = ()  # "7:2", or "7:2-5".


JOURNALS = Register("journal", Journal, "AddJournal")
SUBJECT_GROUPS = Register("subject-group", SubjectGroup, "AddSubjectGroup")
# The record that a journal was imported from, as MARC-in-JSON.
MARC_RECORDS = Table("journal-marc", int, str)
# By journal. Every journal has a row, though it may have no periods.
SUBSCRIPTIONS = Table("subscription", int, Subscription, story=1)
# By journal and copy.
DISTRIBUTIONS = Table("distribution", tuple[int, int], Distribution, story=2)
# By journal, in the order of their volumes.
BACK_VOLUMES = Table("back-volumes", int, tuple[Run, ...])
