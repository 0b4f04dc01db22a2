"""Adding, changing and deleting journals."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core.fields import Code, Count, Day, JournalRef, Note, SupplierRef, Text
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State, Value
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.journals import issn
from stackroom.domain.journals.details import (
    Coverage,
    Departmental,
    Ends,
    Expires,
    Grace,
    HoldingsNote,
    Institution,
    Kept,
    Marc,
    Original,
    OwnNumber,
    SubjectCode,
    Transit,
    details_from,
)
from stackroom.domain.journals.issues import STEPS
from stackroom.domain.journals.patterns import PATTERNS
from stackroom.domain.journals.pauses import issues_left_out
from stackroom.domain.journals.records import (
    BACK_VOLUMES,
    DISTRIBUTIONS,
    JOURNALS,
    Acquired,
    Form,
    Frequency,
    Journal,
    JournalDetails,
    Status,
    SubjectGroupRef,
)
from stackroom.domain.journals.subscriptions import check_periods, expiring, subscription_to_change
from stackroom.domain.suppliers.countries import CountryText
from stackroom.domain.suppliers.records import CountryRef, Delivery


class Released(Value):
    """What a journal names no longer, and so must not be deleted on an earlier day."""

    former_suppliers: tuple[SupplierRef, ...] = ()
    former_subjects: tuple[SubjectGroupRef, ...] = ()
    former_country: CountryRef | None = None
    former_merged_into: JournalRef | None = None


def _released(old: JournalDetails, new: JournalDetails) -> Released:
    return Released(
        former_suppliers=tuple(each for each in old.suppliers if each not in new.suppliers),
        former_subjects=tuple(each for each in old.subjects if each not in new.subjects),
        former_country=None if old.country_code == new.country_code else old.country_code,
        former_merged_into=None if old.merged_into == new.merged_into else old.merged_into,
    )


class JournalAdded(Event):
    name = "AddJournal"
    journal: JournalRef
    code: str
    details: JournalDetails
    expires: Day | None = None
    marc: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.journal)}, {self.details.frequency}."


class AddJournal(Command):
    """Add a journal. SetPattern then says which issues to expect."""

    example = "--journal '220404 CJES' --title 'Example Earth Sciences' --frequency monthly"
    journal: Code
    title: Text
    frequency: Frequency
    copies: Count = 1
    short_title: Text | None = None
    former_titles: tuple[Text, ...] = ()
    translation_of: Original | None = None
    institution: Institution | None = None
    issn: Code | None = None
    online_issn: Code | None = None
    url: Text | None = None
    coverage: Coverage | None = None
    holdings_note: HoldingsNote | None = None
    subject: SubjectCode | None = None
    other_subjects: tuple[Code, ...] = ()
    country: CountryText | None = None
    publisher: Code | None = None
    vendor: Code | None = None
    subscription_number: OwnNumber | None = None
    expires: Expires | None = None
    acquired: Acquired = "subscription"
    delivery: Delivery | None = None
    transit_days: Transit | None = None
    grace_days: Grace | None = None
    status: Status = "current"
    ends: Ends | None = None
    merged_into: Code | None = None
    form: Form = "issue"
    class_number: Text | None = None
    kept: Kept = True
    reference_only: bool = False
    departmental: Departmental = False
    notes: Note | None = None
    marc: Marc | None = None

    def decide(self, state: State) -> Decision:
        JOURNALS.check_free(state, self.journal, self.date)
        new = details_from(state, self, None)
        event = JournalAdded(
            journal=new_serial(state),
            code=self.journal,
            details=new,
            expires=self.expires,
            marc=self.marc,
            date=self.date,
        )
        return warned(event, *issn.misprints(new.issn, new.online_issn))


class JournalChanged(Event):
    name = "ChangeJournal"
    journal: JournalRef
    code: str
    details: JournalDetails
    expires: Day | None = None  # The end of the subscription on that day, changed or not.
    released: Released = Released()
    # Set when it is taken again: no issue was expected between this day and the event's.
    paused_after: Day | None = None
    marc: str | None = None  # None keeps the record that it has, and an empty one clears it.
    changes_expiry: bool = False

    @property
    def sets_expiry(self) -> bool:
        # Release 1.0.0, whose events lack `typed`, did not say whether the expiry had changed.
        return self.changes_expiry or not self.typed

    def sentence(self, names: Names) -> str:
        return f"Changed the details of {names(self.journal)}; it is {self.details.status}."


class ChangeJournal(Command):
    """Change a journal's details, status or code. Its issues, lists and history follow.

    Once it is discontinued or merged, no issue is expected after `ends`: by default, that day.
    """

    example = "--journal J1 --copies 2 --ends 2024-12-31"
    journal: Code
    new_journal: Code | None = None
    title: Text | UnsetType = UNSET
    frequency: Frequency | UnsetType = UNSET
    copies: Count | UnsetType = UNSET
    short_title: Text | UnsetType | None = UNSET
    former_titles: tuple[Text, ...] | UnsetType | None = UNSET
    translation_of: Original | UnsetType | None = UNSET
    institution: Institution | UnsetType | None = UNSET
    issn: Code | UnsetType | None = UNSET
    online_issn: Code | UnsetType | None = UNSET
    url: Text | UnsetType | None = UNSET
    coverage: Coverage | UnsetType | None = UNSET
    holdings_note: HoldingsNote | UnsetType | None = UNSET
    subject: SubjectCode | UnsetType | None = UNSET
    other_subjects: tuple[Code, ...] | UnsetType | None = UNSET
    country: CountryText | UnsetType | None = UNSET
    publisher: Code | UnsetType | None = UNSET
    vendor: Code | UnsetType | None = UNSET
    subscription_number: OwnNumber | UnsetType | None = UNSET
    expires: Expires | UnsetType | None = UNSET
    acquired: Acquired | UnsetType = UNSET
    delivery: Delivery | UnsetType | None = UNSET
    transit_days: Transit | UnsetType | None = UNSET
    grace_days: Grace | UnsetType | None = UNSET
    status: Status | UnsetType = UNSET
    ends: Ends | UnsetType | None = UNSET
    merged_into: Code | UnsetType | None = UNSET
    form: Form | UnsetType = UNSET
    class_number: Text | UnsetType | None = UNSET
    kept: Kept | UnsetType = UNSET
    reference_only: bool | UnsetType = UNSET
    departmental: Departmental | UnsetType = UNSET
    notes: Note | UnsetType | None = UNSET
    marc: Marc | UnsetType | None = UNSET

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find_to_change(state, self.journal, self.date)
        code = JOURNALS.recode(state, journal, self.new_journal, self.date)
        old, new = journal.details, details_from(state, self, journal.details)
        if new.merged_into == journal.serial:
            raise Refusal("invalid", f"journal {code} cannot merge into itself", "merged_into")
        self._keep_routed_copies(state, journal, new)
        old_expiry = journal.subscription(state.as_of(self.date)).expires
        expires = old_expiry if self.expires is UNSET else self.expires
        if expires != old_expiry:
            periods = subscription_to_change(state, journal, self.date).periods
            check_periods(journal, expiring(periods, expires))
        paused_after = old.ends if new.is_taken and not old.is_taken else None
        event = JournalChanged(
            journal=journal.serial,
            code=code,
            details=new,
            expires=expires,
            released=_released(old, new),
            paused_after=paused_after,
            marc=None if self.marc is UNSET else self.marc or "",
            changes_expiry=expires != old_expiry,
            date=self.date,
        )
        new_issns = sorted({new.issn, new.online_issn} - {old.issn, old.online_issn}, key=str)
        return warned(
            event,
            *issn.misprints(*new_issns),
            _pattern_kept(state, journal, new),
            issues_left_out(state, journal, paused_after, self.date) if paused_after else None,
        )

    def _keep_routed_copies(self, state: State, journal: Journal, new: JournalDetails) -> None:
        for copy in range(new.routable_copies + 1, journal.details.routable_copies + 1):
            key, which = (journal.serial, copy), f"copy {copy} of {JOURNALS.describe(journal)}"
            if state.get(DISTRIBUTIONS, key):
                raise Refusal("in-use", f"{which} is routed; end that with DeleteDistribution")
            not_before(self.date, state.changed(DISTRIBUTIONS, key), f"{which} was last routed")


def _pattern_kept(state: State, journal: Journal, new: JournalDetails) -> str | None:
    patterns = state.get(PATTERNS, journal.serial)
    if patterns and new.frequency not in (journal.details.frequency, patterns[-1].frequency):
        return f"its pattern is still {patterns[-1].frequency}; give the new one with SetPattern"
    return None


class JournalRetitled(Event):
    name = "RetitleJournal"
    journal: JournalRef
    title: str
    former_title: str
    short_title: str | None = None
    issn: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Retitled {names(self.journal)} from {self.former_title} to {self.title}."


class RetitleJournal(Command):
    """Record a change of title. The old one is kept, and the catalogue refers from it."""

    example = "--journal J1 --title 'Plasma and Fusion Letters'"
    journal: Code
    title: Text
    short_title: Text | None = None
    issn: Annotated[Code, Meta(description="If the new title has one of its own.")] | None = None

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find_to_change(state, self.journal, self.date)
        if self.title == journal.label:
            raise Refusal("duplicate", f"{JOURNALS.describe(journal)} has that title now", "title")
        new = self.issn and issn.written(self.issn, "issn")
        event = JournalRetitled(
            journal=journal.serial,
            title=self.title,
            former_title=journal.label,
            short_title=self.short_title,
            issn=new,
            date=self.date,
        )
        return warned(event, *issn.misprints(new))


class JournalDeleted(Event):
    name = "DeleteJournal"
    journal: JournalRef
    released: Released = Released()

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.journal)}."


class DeleteJournal(Command):
    """Remove a journal that is not routed and has no payments."""

    example = "--journal J1"
    journal: Code
    with_holdings: Annotated[bool, Meta(description="Even if issues of it are recorded.")] = False

    def decide(self, state: State) -> JournalDeleted:
        journal = find_to_delete(state, JOURNALS, self.journal, self.date)
        held = state.get(BACK_VOLUMES, journal.serial) or state.scan(STEPS, journal.serial, limit=1)
        if held and not self.with_holdings:
            raise Refusal(
                "in-use",
                f"{JOURNALS.describe(journal)} has issues on record; change its status to "
                "discontinued, or give with_holdings if they are gone from the shelves",
                "journal",
            )
        nothing = JournalDetails(title=journal.label, frequency=journal.details.frequency)
        return JournalDeleted(
            journal=journal.serial, released=_released(journal.details, nothing), date=self.date
        )
