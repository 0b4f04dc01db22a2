"""Who an issue was ordered through, and whether a subscription covers it."""

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import Agency, Journal, JournalDetails
from stackroom.domain.suppliers.records import SUPPLIERS


def agency_for(state: State, journal: Journal, day: Day) -> Agency:
    """The vendor and subscription number for an issue of this date.

    They are those of its subscription period, or the journal's if the period has none of its own.
    """
    period = journal.subscription(state).period_for(day)
    agency = period.agency if period else None
    if agency is None:
        return journal.details.agency
    is_gone = agency.vendor and SUPPLIERS.get(state, agency.vendor).deleted
    return Agency() if is_gone else agency


def suppliers_for(state: State, journal: Journal, day: Day) -> tuple[int, ...]:
    """The vendor of an issue of this date, then the publisher."""
    vendor = agency_for(state, journal, day).vendor
    return tuple(filter(None, (vendor, journal.details.publisher)))


def lapsed_before(state: State, journal: Journal, day: Day) -> Day | None:
    """The day on which the subscription ran out, if no period covers an issue of this date."""
    if journal.details.acquired != "subscription":
        return None
    expired = None
    for period in journal.subscription(state).periods:
        if day <= period.expires:
            return expired if period.starts and day < period.starts else None
        expired = period.expires
    return expired


def vendor_changed(state: State, journal: Journal, new: JournalDetails) -> str | None:
    """A warning that a change of the journal's own vendor does more, or less, than may be meant."""
    periods, old = journal.subscription(state).periods, journal.details.vendor
    if new.vendor == old or not periods:
        return None
    last = periods[-1]
    if last.agency and last.agency.vendor != new.vendor:
        return (
            f"the period that runs to {last.expires} keeps its own vendor; "
            f"change that with {wording.command('ChangeSubscription')}"
        )
    if old and not last.agency:
        return (
            f"issues ordered through {SUPPLIERS.get(state, old).label} will no longer be claimed "
            f"there; if the vendor changes only at renewal, use {wording.verb('undo')} on this "
            f"entry and give {wording.field('vendor')} to {wording.command('RenewSubscription')}"
        )
    return None
