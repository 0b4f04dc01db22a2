"""Adding, changing and deleting journals."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day, JournalRef, SupplierRef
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
from stackroom.domain.journals import fields, issn
from stackroom.domain.journals.agency import vendor_changed
from stackroom.domain.journals.details import details_from, still_ended
from stackroom.domain.journals.issues import STEPS
from stackroom.domain.journals.patterns import PATTERNS
from stackroom.domain.journals.pauses import issues_left_out
from stackroom.domain.journals.records import (
    BACK_VOLUMES,
    DISTRIBUTIONS,
    JOURNALS,
    Journal,
    JournalDetails,
    Period,
    SubjectGroupRef,
)
from stackroom.domain.journals.subscriptions import (
    check_periods,
    expiring,
    periods_removed,
    subscription_to_change,
)
from stackroom.domain.suppliers.records import CountryRef


class Released(Value):
    """The records that a journal has stopped naming. They cannot be deleted on an earlier day."""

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
    """Add a journal. `SetPattern` then says which issues to expect."""

    example = "--journal '220404 CJES' --title 'Example Earth Sciences' --frequency monthly"
    journal: Annotated[Code, Meta(description="A code of your own for the journal: any text.")]
    title: fields.Title
    frequency: fields.HowOften
    copies: fields.Copies = 1
    short_title: fields.ShortTitle | None = None
    former_titles: fields.FormerTitles = ()
    translation_of: fields.Original | None = None
    institution: fields.Institution | None = None
    issn: fields.Issn | None = None
    online_issn: fields.OnlineIssn | None = None
    url: fields.Url | None = None
    coverage: fields.Coverage | None = None
    holdings_note: fields.HoldingsNote | None = None
    subject: fields.MainSubject | None = None
    other_subjects: fields.OtherSubjects = ()
    country: fields.Country | None = None
    publisher: fields.Publisher | None = None
    vendor: fields.Vendor | None = None
    subscription_number: fields.SubscriptionNumber | None = None
    expires: fields.Expires | None = None
    acquired: fields.HowAcquired = "subscription"
    delivery: fields.HowDelivered | None = None
    transit_days: fields.TransitDays | None = None
    grace_days: fields.GraceDays | None = None
    status: fields.JournalStatus = "current"
    ends: fields.Ends | None = None
    merged_into: fields.MergedInto | None = None
    form: fields.PhysicalForm = "issue"
    class_number: fields.ClassNumber | None = None
    kept: fields.Kept = True
    reference_only: fields.ReferenceOnly = False
    departmental: fields.Departmental = False
    notes: fields.Notes | None = None
    marc: fields.Marc | None = None
    staff_notes: fields.StaffNotes | None = None
    location: fields.Location | None = None
    platform: fields.Platform | None = None
    embargo: fields.Embargo | None = None
    licence: fields.Licence | None = None
    licence_starts: fields.LicenceStarts | None = None
    licence_ends: fields.LicenceEnds | None = None
    perpetual_access: fields.PerpetualAccess = False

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
        status = self.details.status_on(self.date)
        return f"Changed the details of {names(self.journal)}; it is {status}."


class ChangeJournal(Command):
    """Change a journal's details, status or code. Its issues, lists and history follow.

    Once it is discontinued or merged, no issue is expected after `ends`: by default, that day.
    """

    example = "--journal J1 --copies 2 --ends 2024-12-31"
    journal: fields.JournalCode
    new_journal: fields.NewCode | None = None
    title: fields.Title | UnsetType = UNSET
    frequency: fields.HowOften | UnsetType = UNSET
    copies: fields.Copies | UnsetType = UNSET
    short_title: fields.ShortTitle | UnsetType | None = UNSET
    former_titles: fields.FormerTitles | UnsetType | None = UNSET
    translation_of: fields.Original | UnsetType | None = UNSET
    institution: fields.Institution | UnsetType | None = UNSET
    issn: fields.Issn | UnsetType | None = UNSET
    online_issn: fields.OnlineIssn | UnsetType | None = UNSET
    url: fields.Url | UnsetType | None = UNSET
    coverage: fields.Coverage | UnsetType | None = UNSET
    holdings_note: fields.HoldingsNote | UnsetType | None = UNSET
    subject: fields.MainSubject | UnsetType | None = UNSET
    other_subjects: fields.OtherSubjects | UnsetType | None = UNSET
    country: fields.Country | UnsetType | None = UNSET
    publisher: fields.Publisher | UnsetType | None = UNSET
    vendor: fields.Vendor | UnsetType | None = UNSET
    subscription_number: fields.SubscriptionNumber | UnsetType | None = UNSET
    expires: fields.Expires | UnsetType | None = UNSET
    acquired: fields.HowAcquired | UnsetType = UNSET
    delivery: fields.HowDelivered | UnsetType | None = UNSET
    transit_days: fields.TransitDays | UnsetType | None = UNSET
    grace_days: fields.GraceDays | UnsetType | None = UNSET
    status: fields.JournalStatus | UnsetType = UNSET
    ends: fields.Ends | UnsetType | None = UNSET
    merged_into: fields.MergedInto | UnsetType | None = UNSET
    form: fields.PhysicalForm | UnsetType = UNSET
    class_number: fields.ClassNumber | UnsetType | None = UNSET
    kept: fields.Kept | UnsetType = UNSET
    reference_only: fields.ReferenceOnly | UnsetType = UNSET
    departmental: fields.Departmental | UnsetType = UNSET
    notes: fields.Notes | UnsetType | None = UNSET
    marc: fields.Marc | UnsetType | None = UNSET
    staff_notes: fields.StaffNotes | UnsetType | None = UNSET
    location: fields.Location | UnsetType | None = UNSET
    platform: fields.Platform | UnsetType | None = UNSET
    embargo: fields.Embargo | UnsetType | None = UNSET
    licence: fields.Licence | UnsetType | None = UNSET
    licence_starts: fields.LicenceStarts | UnsetType | None = UNSET
    licence_ends: fields.LicenceEnds | UnsetType | None = UNSET
    perpetual_access: fields.PerpetualAccess | UnsetType = UNSET

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find_to_change(state, self.journal, self.date)
        code = JOURNALS.recode(state, journal, self.new_journal, self.date)
        old, new = journal.details, details_from(state, self, journal.details)
        if new.merged_into == journal.serial:
            raise Refusal("invalid", f"journal {code} cannot merge into itself", "merged_into")
        self._check_routed_copies(state, journal, new)
        old_expiry = journal.subscription(state.as_of(self.date)).expires
        expires = old_expiry if self.expires is UNSET else self.expires
        periods: tuple[Period, ...] = ()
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
            _pattern_unchanged(state, journal, new),
            vendor_changed(state, journal, new),
            periods_removed(periods) if expires is None else None,
            still_ended(new, self.date) if self.status is not UNSET else None,
            issues_left_out(state, journal, paused_after, self.date) if paused_after else None,
        )

    def _check_routed_copies(self, state: State, journal: Journal, new: JournalDetails) -> None:
        for copy in range(new.routable_copies + 1, journal.details.routable_copies + 1):
            key, which = (journal.serial, copy), f"copy {copy} of {JOURNALS.describe(journal)}"
            if state.get(DISTRIBUTIONS, key):
                remedy = f"end that with {wording.command('DeleteDistribution')}"
                raise Refusal("in-use", f"{which} is routed; {remedy}")
            not_before(self.date, state.changed(DISTRIBUTIONS, key), f"{which} was last routed")


def _pattern_unchanged(state: State, journal: Journal, new: JournalDetails) -> str | None:
    patterns = state.get(PATTERNS, journal.serial)
    if patterns and new.frequency not in (journal.details.frequency, patterns[-1].frequency):
        return (
            f"its pattern is still {patterns[-1].frequency}; "
            f"give the new one with {wording.command('SetPattern')}"
        )
    return None


class JournalDeleted(Event):
    name = "DeleteJournal"
    journal: JournalRef
    released: Released = Released()

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.journal)}."


class DeleteJournal(Command):
    """Remove a journal that is not routed and has no payments."""

    example = "--journal J1"
    journal: fields.JournalCode
    with_holdings: Annotated[
        bool, Meta(description="Delete it even if it has issues or back volumes.")
    ] = False

    def decide(self, state: State) -> JournalDeleted:
        journal = find_to_delete(state, JOURNALS, self.journal, self.date)
        held = state.get(BACK_VOLUMES, journal.serial) or state.scan(STEPS, journal.serial, limit=1)
        if held and not self.with_holdings:
            raise Refusal(
                "in-use",
                f"{JOURNALS.describe(journal)} has issues on record; change its status to "
                f"discontinued, or give {wording.field('with_holdings')} "
                "if they are gone from the shelves",
                "journal",
            )
        nothing = JournalDetails(title=journal.label, frequency=journal.details.frequency)
        return JournalDeleted(
            journal=journal.serial, released=_released(journal.details, nothing), date=self.date
        )
