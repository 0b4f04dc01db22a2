"""How long an issue is in the post, and how late it may be before the first reminder."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Day, Days
from stackroom.domain.core.messages import Command, Event, Names, not_before
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.journals.patterns import Pattern, in_force
from stackroom.domain.journals.records import Frequency, Journal
from stackroom.domain.suppliers.records import Delivery

# Past reports depend on these, so they are as fixed as an event's defaults.
TRANSIT_DAYS: dict[Delivery, int] = {
    "online": 0,
    "courier": 3,
    "post": 7,
    "air-mail": 14,
    "air-freight": 21,
    "accelerated-surface": 35,
    "sea-mail": 75,
}
GRACE_DAYS: dict[Frequency, int] = {
    "daily": 3,
    "weekly": 7,
    "biweekly": 14,
    "semimonthly": 14,
    "monthly": 21,
    "bimonthly": 30,
    "quarterly": 45,
    "semiannual": 60,
    "annual": 90,
    "biennial": 180,
    "triennial": 180,
    "irregular": 30,
}
# The library's own figures, by mode of delivery or by frequency.
OWN_WAITS = Table("wait", str, int)


class Waits(Value):
    transit_days: int
    grace_days: int


def transit_days(state: State, delivery: Delivery) -> int:
    own = state.get(OWN_WAITS, delivery)
    return TRANSIT_DAYS[delivery] if own is None else own


def grace_days(state: State, frequency: Frequency) -> int:
    own = state.get(OWN_WAITS, frequency)
    return GRACE_DAYS[frequency] if own is None else own


def waits_for(state: State, journal: Journal, patterns: tuple[Pattern, ...], day: Day) -> Waits:
    details = journal.details
    transit, grace = details.transit_days, details.grace_days
    if transit is None:
        transit = transit_days(state, details.delivery) if details.delivery else 0
    if grace is None:
        grace = grace_days(state, (in_force(patterns, day) or details).frequency)
    return Waits(transit_days=transit, grace_days=grace)


class TransitDaysSet(Event):
    name = "SetTransitDays"
    delivery: Delivery
    days: int

    def sentence(self, names: Names) -> str:
        return f"Allowed {self.days} days for journals that come by {self.delivery}."


class SetTransitDays(Command):
    """Say how long a mode of delivery takes, for journals with no figure of their own."""

    example = "--delivery sea-mail --days 90"
    delivery: Annotated[Delivery, Meta(description="The mode of delivery.")]
    days: Annotated[Days, Meta(description="The days that an issue spends in the post.")]

    def decide(self, state: State) -> TransitDaysSet:
        last = state.changed(OWN_WAITS, self.delivery)
        not_before(self.date, last, f"the days for {self.delivery} were last set")
        return TransitDaysSet(delivery=self.delivery, days=self.days, date=self.date)


class GraceDaysSet(Event):
    name = "SetGraceDays"
    frequency: Frequency
    days: int

    def sentence(self, names: Names) -> str:
        return f"Allowed {self.frequency} journals to be {self.days} days late before a reminder."


class SetGraceDays(Command):
    """Say how late an issue may be before a reminder, for journals with no figure of their own."""

    example = "--frequency monthly --days 30"
    frequency: Annotated[Frequency, Meta(description="The frequency of the journals concerned.")]
    days: Annotated[Days, Meta(description="The days that an issue may be late.")]

    def decide(self, state: State) -> GraceDaysSet:
        last = state.changed(OWN_WAITS, self.frequency)
        not_before(self.date, last, f"the days for {self.frequency} journals were last set")
        return GraceDaysSet(frequency=self.frequency, days=self.days, date=self.date)
