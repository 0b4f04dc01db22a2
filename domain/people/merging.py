"""Merging two records of one person."""

from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.copies import check_order
from stackroom.domain.circulation.interlibrary_records import (
    INTERLIBRARY_LOANS,
    InterlibraryLoanRef,
)
from stackroom.domain.circulation.joined_holds import JoinedHolds, join_holds, waiting_for_own_loan
from stackroom.domain.circulation.queues import HOLDS, holds_of
from stackroom.domain.circulation.records import ASIDE, BORROWED
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, OrderRef, PersonCode, PersonRef, link
from stackroom.domain.core.filing import words
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State
from stackroom.domain.merging import find_pair, records_naming, serials_of
from stackroom.domain.orders.records import ORDERS, REQUESTS, RequestRef
from stackroom.domain.people.guests import is_guest, no_longer_a_guest
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.retention.records import RETENTION


class MovedHolds(JoinedHolds):
    moved: Annotated[tuple[int, ...], link("hold")] = ()


class PeopleMerged(Event):
    name = "MergePeople"
    gathers = True
    person: PersonRef
    into: PersonRef
    holds: MovedHolds
    loans: Annotated[tuple[BookRef, ...], link("book")] = ()
    # Lost by them, or on the hold shelf for them.
    set_aside: Annotated[tuple[BookRef, ...], link("book")] = ()
    interlibrary_loans: Annotated[tuple[InterlibraryLoanRef, ...], link("interlibrary_loan")] = ()
    # What they asked for, or keep at their desk.
    books: tuple[BookRef, ...] = ()
    orders: tuple[OrderRef, ...] = ()
    requests: tuple[RequestRef, ...] = ()

    def sentence(self, names: Names) -> str:
        return f"Merged {names(self.person)} into {names(self.into)}."

    def copied(self) -> object:
        borrowed = self.holds, self.loans, self.set_aside, self.interlibrary_loans
        return borrowed, self.books, self.orders, self.requests


class MergePeople(Command):
    """Move everything from a person who was registered twice to their other record.

    Loans, holds, fines, any block, desk copies, requests and places on distribution lists all
    move. The record that is kept keeps its own number, details, category and expiry date.
    """

    example = "--person 13 --into 12"
    person: Annotated[PersonCode, Meta(description="The number of the record that is to go.")]
    into: Annotated[PersonCode, Meta(description="The number of the record to keep.")]

    def decide(self, state: State) -> Decision:
        day = self.date
        person, kept = find_pair(state, PEOPLE, self.person, self.into, day)
        serial = person.serial
        loans = tuple(sorted(state.get(BORROWED, serial) or ()))
        set_aside = tuple(book for book, aside in state.scan(ASIDE) if aside.person == serial)
        for book in (*loans, *set_aside):
            check_order(state, BOOKS.get(state, book), day)
        moving, staying = holds_of(state, serial), holds_of(state, kept.serial)
        crossed = [replace(hold, person=kept.serial) for hold in moving]
        crossed += [replace(hold, person=serial) for hold in staying]
        holds = join_holds(
            state, moving, staying, lambda hold: replace(hold, person=kept.serial), day
        )
        _check_no_hold_is_shown(state, holds)
        event = PeopleMerged(
            person=serial,
            into=kept.serial,
            holds=MovedHolds(moved=holds.moved, ended=holds.ended),
            loans=loans,
            set_aside=set_aside,
            interlibrary_loans=serials_of(records_naming(state, INTERLIBRARY_LOANS, serial, day)),
            books=serials_of(records_naming(state, BOOKS, serial, day)),
            orders=serials_of(records_naming(state, ORDERS, serial, day)),
            requests=serials_of(records_naming(state, REQUESTS, serial, day)),
            date=day,
        )
        return warned(
            event,
            _details_lost(person, kept),
            _expires_sooner(person, kept),
            _unlike(person, kept),
            no_longer_a_guest(state, person, kept),
            holds.warning,
            waiting_for_own_loan(state, crossed),
        )


def _check_no_hold_is_shown(state: State, holds: JoinedHolds) -> None:
    """A replay needs the number of a hold that a merge ends, so no unlinking could erase it."""
    if holds.ended and state.get(RETENTION, 0) is not None:
        hold = state.need(HOLDS, holds.ended[0])
        raise Refusal(
            "on-hold",
            f"both records have a hold on {BOOKS.describe(BOOKS.get(state, hold.book))}; first "
            f"cancel that of person {PEOPLE.get(state, hold.person).code} with "
            f"{wording.command('CancelHold')}, so that it can be unlinked when it is old",
        )


def _unlike(person: Person, kept: Person) -> str | None:
    """A mistyped number is most often that of someone with quite another name."""
    names, kept_names = ({x for x in words(each.name) if len(x) > 1} for each in (person, kept))
    is_same_name = words(person.name) == words(kept.name)
    is_same_email = person.email and person.email.casefold() == (kept.email or "").casefold()
    if names & kept_names or is_same_name or is_same_email:
        return None
    return (
        f"{PEOPLE.describe(person)} and {PEOPLE.describe(kept)} have quite different names; "
        f"if they are different people, use {wording.verb('undo')}"
    )


def _expires_sooner(person: Person, kept: Person) -> str | None:
    if not (person.expires and kept.expires and kept.expires < person.expires):
        return None
    return (
        f"the card of person {person.code} ran until {person.expires}, but the one that is kept "
        f"runs only until {kept.expires}; to renew it, use {wording.command('ChangePerson')}"
    )


def _details_lost(person: Person, kept: Person) -> str | None:
    lost = [
        f"{wording.field(name)} {value}"
        for name in ("location", "email", "category", "expires", "phone", "notes")
        if (value := getattr(person, name)) and not getattr(kept, name)
        if not (name == "category" and is_guest(person))
    ]
    if not lost:
        return None
    return (
        f"only person {person.code} had {' and '.join(lost)}; "
        f"give person {kept.code} what is needed with {wording.command('ChangePerson')}"
    )
