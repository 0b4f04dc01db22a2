"""The copy of their data that a reader downloads with no member of staff looking it over.

It has a row for every entry that the report `person-data` has. It leaves out what staff wrote in
their own words, what the library paid, and the parts of an entry that are about someone else.
"""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from stackroom.domain.core.messages import Event
from stackroom.domain.people.records import PEOPLE, ExplainedEvent, SealedEvent
from stackroom.projections.reports.declaration import Cut, Report
from stackroom.projections.reports.personal_data import (
    SOMEONE_ELSE,
    OnlyThem,
    PersonDataOptions,
    PersonDataRow,
    details_of,
    entries_naming,
    if_amended,
)

_FIELDS = {
    "code": "Card number",
    "number": "Card number",
    "name": "Name",
    "location": "Location",
    "email": "E-mail",
    "phone": "Telephone",
    "category": "Category",
    "expires": "Expires",
    "added": "Registered",
}
# Entries on these subjects are told in full. Any other is only named, since it may have a price.
_THEIR_AFFAIRS = ("stackroom.domain.circulation.", "stackroom.domain.people.")


def own_data(cut: Cut, options: PersonDataOptions) -> Iterator[PersonDataRow]:
    """Your record and every entry that names you. For notes made by staff, ask the library."""
    person = cut.find(PEOPLE, options.person)
    for what, value in _fields_of(person).items():
        yield PersonDataRow(part="Record", date=None, what=what, details=value)
    serials = PEOPLE.with_merged(cut.known, person.serial)
    names = OnlyThem(cut.known, serials)
    for position, event in entries_naming(cut, serials):
        what, details = _told(event, names, serials)
        what += if_amended(cut.known, position, event)
        yield PersonDataRow(part="Entries", date=event.date, what=what, details=details)


def _fields_of(record: object) -> dict[str, str]:
    values = ((label, getattr(record, name, None)) for name, label in _FIELDS.items())
    return {label: str(value) for label, value in values if value}


def _told(event: Event, names: OnlyThem, serials: list[int]) -> tuple[str, str | None]:
    kind = re.sub("(?<=.)(?=[A-Z])", " ", event.name).capitalize()
    named = f"An entry of the kind “{kind}” names you."
    if not type(event).__module__.startswith(_THEIR_AFFAIRS):
        return named, getattr(getattr(event, "wanted", None), "title", None)
    if isinstance(event, SealedEvent):
        details = "; ".join(f"{label}: {x}" for label, x in _fields_of(event.details).items())
        return event.sentence(names), details or None
    if isinstance(event, ExplainedEvent):
        event = replace(event, details=None)
    sentence = event.sentence(names)
    is_theirs = SOMEONE_ELSE not in sentence or getattr(event, "person", None) in serials
    return sentence if is_theirs else named, details_of(event, names)


OWN_DATA = Report(
    "own-data",
    "What the library holds about you",
    PersonDataOptions,
    PersonDataRow,
    own_data,
    "--person 12",
    group="part",
)
