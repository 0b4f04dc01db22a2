"""Lists of people."""

from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class PeopleOptions(Options):
    by: Annotated[
        Literal["name", "number"], Meta(description="Whether to sort by name or by number.")
    ] = "name"


class PersonRow(Row):
    person: str
    name: str
    location: str | None
    email: str | None
    category: str | None


def people(cut: Cut, options: PeopleOptions) -> Iterator[PersonRow]:
    """Everyone registered, by name or by number."""
    everyone = sorted(PEOPLE.all(cut.state), key=lambda person: natural(person.code))
    if options.by == "name":
        everyone.sort(key=lambda person: title_key(person.name))
    for person in everyone:
        yield PersonRow(
            person=person.code,
            name=person.name,
            location=person.location,
            email=person.email,
            category=person.category,
        )


REPORTS = [Report("people", "People", PeopleOptions, PersonRow, people, "--by number")]
