"""Finds the guests whom an unlinking forgets.

The entry that lends a guest their first book also registers them, so it names them openly. Only
forgetting the guest erases that link.
"""

from collections.abc import Iterable, Iterator

from stackroom.commands.generation import Draft
from stackroom.commands.unlinking.stories import Stories
from stackroom.domain.circulation.blocks import PersonBlocked, PersonUnblocked, block_on
from stackroom.domain.circulation.charging import GuestCharged
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.history.amendments import Amendment, version_at
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.people.guests import is_guest
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.people.registration import PersonChanged, PersonDeleted
from stackroom.domain.retention.links import has_links

# Any other entry outside the loan desk, such as an alert or a suggestion, is a regular reader's.
_USUAL_FOR_A_GUEST = (PersonChanged, PersonDeleted, PersonBlocked, PersonUnblocked)


def departed_guests(draft: Draft, stories: Stories, before: Day) -> tuple[int, ...]:
    """Those who are still only guests, and have nothing open, owing or dated from `before` on."""
    numbers = _numbers_given(draft)

    def can_go(person: Person) -> bool:
        return (
            is_guest(person)
            and person.code in numbers.get(person.serial, ())
            and not stories.keeps_a_link_to(person.serial)
            and not block_on(draft.snapshot.tables, person.serial, before)
            and all(_is_an_old_visit(x, before) for x in _entries_naming(draft, person.serial))
        )

    going = (records for records in _with_merged(draft, numbers) if all(map(can_go, records)))
    return tuple(sorted(person.serial for records in going for person in records))


def _numbers_given(draft: Draft) -> dict[int, set[str]]:
    """By each guest who is not yet forgotten: their number in each version of their entry."""
    numbers: dict[int, set[str]] = {}
    for position, _ in draft.snapshot.tables.index.entries(GuestCharged.name):
        event = draft.event(position)
        assert isinstance(event, GuestCharged)
        if event.details:
            numbers.setdefault(event.person, set()).add(event.details.number)
    return numbers


def _with_merged(draft: Draft, serials: Iterable[int]) -> Iterator[list[Person]]:
    """Records that were merged are one person's, and so they all stay or all go."""
    tables = draft.snapshot.tables
    for serial in serials:
        if not tables.get(MERGED_INTO, serial):
            records = (PEOPLE.ever(tables, each) for each in PEOPLE.with_merged(tables, serial))
            yield list(filter(None, records))


def _entries_naming(draft: Draft, serial: int) -> Iterator[Event]:
    """Those that count, and that are about the person and not about the log."""
    for position in draft.snapshot.positions_of(serial):
        event = draft.event(position)
        counts = version_at(draft.snapshot.tables, event.replaces or position) == position
        if counts and not isinstance(event, Amendment | ReportIssued):
            yield event


def _is_an_old_visit(event: Event, before: Day) -> bool:
    return event.date < before and (has_links(type(event)) or isinstance(event, _USUAL_FOR_A_GUEST))
