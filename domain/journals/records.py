"""A journal's record, subscription, distribution lists and back volumes.

Each has a table of its own, so that an entry about one never blocks a late entry about another.
"""

from itertools import pairwise
from typing import Annotated, Literal

from stackroom.domain.core.dates import add_days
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
    "biennial",
    "triennial",
    "irregular",
]
Status = Literal["current", "new", "discontinued", "merged"]
Form = Literal["issue", "book"]
Acquired = Literal["subscription", "gratis", "exchange"]


class SubjectGroup(NamedRecord):
    pass


class Agency(Value):
    """Who a subscription is placed with, and under what number. No vendor means direct."""

    vendor: SupplierRef | None = None
    subscription_number: str | None = None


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
    staff_notes: str | None = None
    location: str | None = None
    platform: str | None = None
    embargo: str | None = None  # In KBART's form, such as P12M.
    licence: str | None = None
    licence_starts: Day | None = None
    licence_ends: Day | None = None
    perpetual_access: bool = False

    @property
    def is_taken(self) -> bool:
        """By its status alone. See also `is_taken_on`."""
        return self.status in ("current", "new")

    def is_taken_on(self, day: Day) -> bool:
        return self.is_taken and day <= (self.ends or day)

    def status_on(self, day: Day) -> Status:
        """A journal that was cancelled ahead is discontinued once its end has passed."""
        return "discontinued" if self.is_taken and not self.is_taken_on(day) else self.status

    @property
    def has_online_edition(self) -> bool:
        signs = (self.url, self.platform, self.coverage, self.licence, self.licence_ends)
        return self.delivery == "online" or any(signs)

    @property
    def agency(self) -> Agency:
        return Agency(vendor=self.vendor, subscription_number=self.subscription_number)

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
    agency: Agency | None = None  # None stands for the journal's own vendor and number.


class Subscription(Value):
    periods: tuple[Period, ...] = ()

    @property
    def expires(self) -> Day | None:
        return self.periods[-1].expires if self.periods else None

    def period_for(self, day: Day) -> Period | None:
        """The period in which a day falls. After a period has lapsed, it is still that one."""
        found = self.periods[0] if self.periods else None
        for earlier, later in pairwise(self.periods):
            if day >= (later.starts or add_days(earlier.expires, 1)):
                found = later
        return found


class Pause(Value):
    """While a journal was not taken: issues dated between the two days are not expected."""

    after: Day
    before: Day


class FormerCopies(Value):
    """How many copies could be routed, until the day that changed."""

    routable: int
    until: Day


class FormerTitle(Value):
    """A title that a journal once had, and the dates of the issues that bear it."""

    title: str
    issn: str | None = None
    online_issn: str | None = None
    starts: Day | None = None
    ends: Day | None = None

    @property
    def span(self) -> str | None:
        if self.starts and self.ends:
            return f"{self.starts} to {self.ends}"
        return f"from {self.starts}" if self.starts else f"to {self.ends}" if self.ends else None

    @property
    def in_words(self) -> str:
        """Such as `Plasma Notes (ISSN 0000-0019, to 2004-12-31)`."""
        known = ", ".join(filter(None, (self.issn and f"ISSN {self.issn}", self.span)))
        return f"{self.title} ({known})" if known else self.title


class Journal(Record):
    details: JournalDetails
    pauses: tuple[Pause, ...] = ()
    former_copies: tuple[FormerCopies, ...] = ()
    title_history: tuple[FormerTitle, ...] = ()  # What is known of `details.former_titles`.

    @property
    def label(self) -> str:
        return self.details.title

    @property
    def former_titles(self) -> tuple[FormerTitle, ...]:
        """Oldest first. Those of which only the words are known come before the others."""
        listed, described = self.details.former_titles, {x.title for x in self.title_history}
        bare = (FormerTitle(title=title) for title in listed if title not in described)
        return (*bare, *(each for each in self.title_history if each.title in listed))

    @property
    def title_starts(self) -> Day | None:
        """The day from which issues bear the present title, if it has had another."""
        ends = max((each.ends for each in self.former_titles if each.ends), default=None)
        return add_days(ends, 1) if ends else None

    @property
    def issns(self) -> tuple[str, ...]:
        """Every ISSN that it has or has had."""
        titles: tuple[JournalDetails | FormerTitle, ...] = (self.details, *self.former_titles)
        return tuple(issn for each in titles for issn in (each.issn, each.online_issn) if issn)

    def titled_on(self, day: Day) -> JournalDetails | FormerTitle:
        """The title and ISSN on the cover of an issue of this date."""
        for former in self.former_titles:
            if former.ends and (former.starts or day) <= day <= former.ends:
                return former
        return self.details

    def subscription(self, state: State) -> Subscription:
        return state.need(SUBSCRIPTIONS, self.serial)


class Distribution(Value):
    people: tuple[int, ...]
    departmental: bool = False

    def readers(self, state: State) -> list[Person]:
        """In routing order, without those who have been deleted."""
        people = dict.fromkeys(PEOPLE.surviving(state, serial) for serial in self.people)
        return [person for person in people if not person.deleted]


class Run(Value):
    """Back volumes that stand together on the shelf."""

    first_volume: int
    last_volume: int
    first_year: int | None = None
    last_year: int | None = None
    missing_volumes: tuple[str, ...] = ()  # "4", or "4-6".
    missing_issues: tuple[str, ...] = ()  # "7:2", or "7:2-5".
    printed_as: str | None = None  # One of its volumes, such as "1A" or "2010/11".
    without_volumes: bool = False  # It counts the issues of a journal that has no volumes.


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
