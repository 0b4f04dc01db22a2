"""Subscription periods: renewing, extending and correcting them."""

from itertools import islice, pairwise
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Code, Count, Day, JournalRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.journals.details import still_ended
from stackroom.domain.journals.fields import Expires, JournalCode
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.patterns import Pattern, days_of
from stackroom.domain.journals.records import (
    JOURNALS,
    SUBSCRIPTIONS,
    Agency,
    Journal,
    Period,
    Subscription,
)
from stackroom.domain.suppliers.records import SUPPLIERS

Starts = Annotated[
    Day,
    Meta(
        description="The first day of the period. A renewal starts by default on the day after "
        "the last period."
    ),
]
PeriodNumber = Annotated[
    Count, Meta(description="The period's number in `report subscriptions`. By default, the last.")
]
Issues = Annotated[int, Meta(ge=1, le=1000, description="How many issues the supplier has added.")]
ExtraIssues = Annotated[
    int, Meta(ge=0, le=10_000, description="How many issues have been added to the period.")
]
NewEnd = Annotated[
    Day, Meta(description="The subscription's new last day, if it cannot be predicted.")
]
PeriodVendor = Annotated[
    Code,
    Meta(
        description="The supplier code of the agent for this period, or the publisher's if it is "
        "ordered direct. A renewal keeps that of the last period by default."
    ),
]
PeriodSubscriptionNumber = Annotated[
    Code, Meta(description="The subscription number that reminders quote for this period.")
]


def expiring(periods: tuple[Period, ...], expires: Day | None) -> tuple[Period, ...]:
    """The periods, with the last one's end corrected. With no end there is no subscription."""
    if expires is None:
        return ()
    return (
        *periods[:-1],
        replace(periods[-1] if periods else Period(starts=None, expires=expires), expires=expires),
    )


def periods_removed(periods: tuple[Period, ...]) -> str | None:
    if not periods:
        return None
    ends = ", ".join(str(period.expires) for period in periods)
    return (
        f"clearing {wording.field('expires')} removes every subscription period (ending {ends}); "
        f"to cancel a title instead, use {wording.verb('undo')} and give {wording.field('ends')}"
    )


def check_periods(journal: Journal, periods: tuple[Period, ...]) -> None:
    subscription = f"the subscription to {JOURNALS.describe(journal)}"
    for earlier, later in pairwise(periods):
        if min(later.starts or later.expires, later.expires) <= earlier.expires:
            raise Refusal(
                "invalid",
                f"{subscription} has a period that runs to {earlier.expires}, and the next must "
                f"lie after it; change a period with {wording.command('ChangeSubscription')}, "
                f"or use {wording.verb('correct')} on a wrong entry",
                "expires",
            )
    for period in periods:
        if period.starts and period.starts > period.expires:
            raise Refusal(
                "invalid",
                f"{subscription} would start on {period.starts}, after it ends on {period.expires}",
                "starts",
            )


def subscription_to_change(state: State, journal: Journal, day: Day) -> Subscription:
    last = state.changed(SUBSCRIPTIONS, journal.serial)
    not_before(day, last, f"the subscription to {JOURNALS.describe(journal)} was last changed")
    return journal.subscription(state)


def _period_number(journal: Journal, periods: tuple[Period, ...], period: int | None) -> int:
    """The number of the period that a command names, counting from 1. By default the last."""
    number = period or len(periods)
    if not 1 <= number <= len(periods):
        raise Refusal(
            "unknown-record",
            f"{JOURNALS.describe(journal)} has no subscription period {period or 'yet'}; "
            f"add one with {wording.command('RenewSubscription')}",
            "period",
        )
    return number


def _agency_given(
    state: State, command: "RenewSubscription | ChangeSubscription", old: Agency
) -> Agency | None:
    """None if the command names neither. A number does not carry over to another vendor."""
    if not (command.vendor or command.subscription_number):
        return None
    vendor = old.vendor
    if command.vendor:
        vendor = SUPPLIERS.find(state, command.vendor, command.date, "vendor").serial
    kept = old.subscription_number if vendor == old.vendor else None
    return Agency(vendor=vendor, subscription_number=command.subscription_number or kept)


def _through(agency: Agency | None, names: Names) -> str:
    return f", through {names(agency.vendor)}" if agency and agency.vendor else ""


class SubscriptionRenewed(Event):
    name = "RenewSubscription"
    journal: JournalRef
    starts: Day | None
    expires: Day
    agency: Agency | None = None  # None keeps that of the last period.
    # With a new agency: the journal's own, which the earlier periods keep from now on.
    earlier_agency: Agency | None = None

    def sentence(self, names: Names) -> str:
        through = _through(self.agency, names)
        return f"Renewed the subscription to {names(self.journal)} until {self.expires}{through}."


class RenewSubscription(Command):
    """Add the next period of a subscription. The current one runs to its end.

    An issue is claimed from the vendor of the period in which it is dated.
    """

    example = "--journal J1 --expires 2025-12-31"
    journal: JournalCode
    expires: Expires
    starts: Starts | None = None
    vendor: PeriodVendor | None = None
    subscription_number: PeriodSubscriptionNumber | None = None

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find(state, self.journal, self.date)
        periods = subscription_to_change(state, journal, self.date).periods
        starts = self.starts or (add_days(periods[-1].expires, 1) if periods else None)
        check_periods(journal, (*periods, Period(starts=starts, expires=self.expires)))
        details = JOURNALS.get(state.as_of(self.date), journal.serial).details
        own = details.agency
        agency = _agency_given(state, self, (periods[-1].agency if periods else None) or own)
        event = SubscriptionRenewed(
            journal=journal.serial,
            starts=starts,
            expires=self.expires,
            agency=agency,
            earlier_agency=own if agency else None,
            date=self.date,
        )
        return warned(event, still_ended(details, max(self.date, starts or self.date)))


class SubscriptionExtended(Event):
    name = "ExtendSubscription"
    journal: JournalRef
    issues: int
    expires: Day

    def sentence(self, names: Names) -> str:
        issues = f"{self.issues} issue{'s' * (self.issues > 1)}"
        return f"Extended the subscription to {names(self.journal)} by {issues}, to {self.expires}."


class ExtendSubscription(Command):
    """Add issues to the last period, which then runs to the date of the last of them."""

    example = "--journal J1 --issues 2"
    journal: JournalCode
    issues: Issues
    expires: NewEnd | None = None

    def decide(self, state: State) -> SubscriptionExtended:
        journal = JOURNALS.find(state, self.journal, self.date)
        periods = subscription_to_change(state, journal, self.date).periods
        old = periods[_period_number(journal, periods, None) - 1].expires
        expires = self.expires or self._last_issue(kardex_of(state, journal), old)
        if expires is None or expires < old:
            raise Refusal(
                "invalid",
                f"the extra issues of {JOURNALS.describe(journal)} need an end on or after {old}, "
                f"which cannot be predicted; give it as {wording.field('expires')}",
                "expires",
            )
        return SubscriptionExtended(
            journal=journal.serial, issues=self.issues, expires=expires, date=self.date
        )

    def _last_issue(self, kardex: Kardex, expired: Day) -> Day | None:
        if kardex.patterns:
            days = (issue.date for issue in kardex.predicted() if issue.date > expired)
        else:
            by_frequency = Pattern(
                first_date=expired,
                frequency=kardex.journal.details.frequency,
                volume="1",
                number="1",
            )
            days = (day for day in days_of(by_frequency, expired) if day > expired)
        return next(islice(days, self.issues - 1, None), None)


class SubscriptionChanged(Event):
    name = "ChangeSubscription"
    journal: JournalRef
    period: int
    starts: Day | None
    expires: Day
    extra_issues: int = 0
    agency: Agency | None = None  # None keeps the one that it has.

    def sentence(self, names: Names) -> str:
        return (
            f"Corrected period {self.period} of the subscription to {names(self.journal)}, "
            f"which ends on {self.expires}{_through(self.agency, names)}."
        )


class ChangeSubscription(Command):
    """Change the dates, the vendor or the subscription number of a subscription period."""

    example = "--journal J1 --expires 2025-06-30"
    journal: JournalCode
    period: PeriodNumber | None = None
    starts: Starts | None = None
    expires: Expires | None = None
    extra_issues: ExtraIssues | None = None
    vendor: PeriodVendor | None = None
    subscription_number: PeriodSubscriptionNumber | None = None

    def decide(self, state: State) -> SubscriptionChanged:
        journal = JOURNALS.find(state, self.journal, self.date)
        periods = subscription_to_change(state, journal, self.date).periods
        number = _period_number(journal, periods, self.period)
        old = periods[number - 1]
        extra = old.extra_issues if self.extra_issues is None else self.extra_issues
        new = Period(
            starts=self.starts or old.starts,
            expires=self.expires or old.expires,
            extra_issues=extra,
        )
        check_periods(journal, (*periods[: number - 1], new, *periods[number:]))
        own = JOURNALS.get(state.as_of(self.date), journal.serial).details.agency
        return SubscriptionChanged(
            journal=journal.serial,
            period=number,
            starts=new.starts,
            expires=new.expires,
            extra_issues=extra,
            agency=_agency_given(state, self, old.agency or own),
            date=self.date,
        )


class SubscriptionDeleted(Event):
    name = "DeleteSubscription"
    journal: JournalRef
    period: int

    def sentence(self, names: Names) -> str:
        return f"Deleted period {self.period} of the subscription to {names(self.journal)}."


class DeleteSubscription(Command):
    """Remove a subscription period. For one that was entered by mistake, use `stackroom undo`."""

    example = "--journal J1"
    journal: JournalCode
    period: PeriodNumber | None = None

    def decide(self, state: State) -> SubscriptionDeleted:
        journal = JOURNALS.find(state, self.journal, self.date)
        periods = subscription_to_change(state, journal, self.date).periods
        number = _period_number(journal, periods, self.period)
        return SubscriptionDeleted(journal=journal.serial, period=number, date=self.date)
