"""Lists of people."""

from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.circulation.blocks import block_on, card_objections
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.people.records import PEOPLE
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


def people(cut: Cut, options: PeopleOptions) -> Iterator[PersonRow]:
    """Everyone registered, by name or by number."""
    everyone = sorted(PEOPLE.all(cut.state), key=lambda person: natural(person.code))
    if options.by == "name":
        everyone.sort(key=lambda person: title_key(person.name))
    for person in everyone:
        if options.stopped and not card_objections(cut.state, person, cut.date):
            continue
        yield PersonRow(
            person=person.code,
            name=person.name,
            location=person.location,
            email=person.email,
            category=person.category,
            expires=person.expires,
            blocked=bool(block_on(cut.state, person.serial, cut.date)),
        )


REPORTS = [Report("people", "People", PeopleOptions, PersonRow, people, "--by number")]
