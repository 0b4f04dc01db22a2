"""The register of people."""

from stackroom.domain.core.fields import Day
from stackroom.domain.core.scanning import index_spelling
from stackroom.domain.core.state import Tables
from stackroom.domain.doubles import index_name, unindex_name
from stackroom.domain.people.records import (
    PEOPLE,
    TO_ERASE,
    Details,
    Person,
    SealedEvent,
    forgotten_details,
)
from stackroom.domain.people.registration import (
    PersonAdded,
    PersonChanged,
    PersonDeleted,
    PersonForgotten,
)
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _details(event: SealedEvent) -> Details:
    return event.details or forgotten_details(event.person)


def _index(tables: Tables, event: SealedEvent) -> None:
    if event.details:
        index_name(tables, PEOPLE, event.person, event.details.name, event.details.email)
        index_spelling(tables, PEOPLE, event.person, event.details.number)


def unindex(tables: Tables, serial: int) -> None:
    person = PEOPLE.get(tables, serial)
    if PEOPLE.is_listed(person):
        unindex_name(tables, PEOPLE, serial, person.name, person.email)


@projection.on(PersonAdded)
def added(event: PersonAdded, tables: Tables) -> None:
    details = _details(event)
    person = Person(
        name=details.name,
        location=details.location,
        email=details.email,
        phone=details.phone,
        notes=details.notes,
        category=event.category,
        expires=event.expires,
        forgotten=event.details is None,
        serial=event.person,
        code=details.number,
        added=event.date,
    )
    PEOPLE.add(tables, person)
    _index(tables, event)


@projection.on(PersonChanged)
def changed(event: PersonChanged, tables: Tables) -> None:
    details = _details(event)
    unindex(tables, event.person)
    _index(tables, event)
    PEOPLE.update(
        tables,
        event.person,
        code=details.number,
        name=details.name,
        location=details.location,
        email=details.email,
        phone=details.phone,
        notes=details.notes,
        category=event.category,
        expires=event.expires,
    )


@projection.on(PersonDeleted)
def deleted(event: PersonDeleted, tables: Tables) -> None:
    unindex(tables, event.person)
    PEOPLE.remove(tables, event.person, event.date)


@projection.on(PersonForgotten)
def forgotten(event: PersonForgotten, tables: Tables) -> None:
    forget(tables, event.forgotten, event.date)


def forget(tables: Tables, serials: tuple[int, ...], day: Day) -> None:
    for serial in serials:
        person = PEOPLE.ever(tables, serial)
        if person is None:  # Adding them has been undone since.
            continue
        if not person.deleted:
            unindex(tables, serial)
            PEOPLE.remove(tables, serial, day)
        if not person.forgotten:
            tables.put(TO_ERASE, serial, True)
