"""Baseline (b): eventsourcing's own aggregates on its SQLite recorder, saved once.

Takes `submit BATCH DATABASE`, or `replay DATABASE` to rebuild every aggregate in memory.
"""

import sys
from typing import Any
from uuid import UUID

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event

from .cards import LOAN, AddBook, AddPerson, ChargeBook, decode, require


class Person(Aggregate):
    def __init__(self, number: str, name: str, added: str) -> None:
        self.number, self.name, self.added = number, name, added


class Book(Aggregate):
    def __init__(self, accession: str, author: str, title: str, call: str, added: str) -> None:
        self.accession, self.author, self.title, self.call = accession, author, title, call
        self.last_moved = added
        self.loan: tuple[UUID, str] | None = None

    @event("Charged")
    def charge(self, person: UUID, day: str, due: str) -> None:
        self.loan, self.last_moved = (person, due), day

    @event("Discharged")
    def discharge(self, day: str) -> None:
        self.loan, self.last_moved = None, day


def application(database: str) -> Application[UUID]:
    return Application(
        env={"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": database}
    )


def submit(batch: str, database: str) -> None:
    people: dict[str, Person] = {}
    books: dict[str, Book] = {}
    with open(batch, "rb") as lines:
        for card in map(decode, lines):
            day = card.date.isoformat()
            if isinstance(card, AddPerson):
                require(card.person not in people, card)
                people[card.person] = Person(card.person, card.name, day)
            elif isinstance(card, AddBook):
                require(card.accession not in books, card)
                book = Book(card.accession, card.author, card.title, card.call_number, day)
                books[card.accession] = book
            elif isinstance(card, ChargeBook):
                book, person = books[card.accession], people[card.person]
                require(not book.loan and max(book.last_moved, person.added) <= day, card)
                book.charge(person.id, day, (card.date + LOAN).isoformat())
            else:
                book = books[card.accession]
                require(book.loan and book.last_moved <= day, card)
                book.discharge(day)
    application(database).save(*people.values(), *books.values())


def replay(database: str) -> None:
    app = application(database)
    state: dict[UUID, Any] = {}
    start = 1
    while page := app.recorder.select_notifications(start, 2000):
        for stored in page:
            change: Any = app.mapper.to_domain_event(stored)
            state[change.originator_id] = change.mutate(state.get(change.originator_id))
        start = page[-1].id + 1


if __name__ == "__main__":
    submit(*sys.argv[2:]) if sys.argv[1] == "submit" else replay(sys.argv[2])
