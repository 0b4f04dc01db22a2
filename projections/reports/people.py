"""Lists of people."""

from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.circulation.blocks import block_on, card_objections
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import by_code, title_key
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.projections.engine.row_cache import for_each, sorted_records
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class PeopleOptions(Options):
    by: Annotated[
        Literal["name", "number"], Meta(description="Whether to sort by name or by number.")
    ] = "name"
    stopped: Annotated[
        bool, Meta(description="Only the people who are blocked or whose cards have expired.")
    ] = False


class PersonRow(Row):
    person: str
    name: str
    location: str | None
    email: str | None
    category: str | None
    expires: Day | None
    blocked: bool


def people(cut: Cut, options: PeopleOptions) -> list[PersonRow]:
    """Everyone registered, by name or by number."""
    state, order = cut.state, by_name if options.by == "name" else by_code
    chosen = sorted_records(state, PEOPLE.all(state), order)
    if options.stopped:
        chosen = [person for person in chosen if card_objections(state, person, cut.date)]
    return for_each(state, chosen, person_row, cut.date)


def by_name(person: Person) -> tuple[str, str]:
    return title_key(person.name), by_code(person)


def person_row(state: State, person: Person, day: Day) -> PersonRow:
    return PersonRow(
        person=person.code,
        name=person.name,
        location=person.location,
        email=person.email,
        category=person.category,
        expires=person.expires,
        blocked=bool(block_on(state, person.serial, day)),
    )


REPORTS = [Report("people", "People", PeopleOptions, PersonRow, people, "--by number")]
