"""Placing, filling, cancelling and expiring holds."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.blocks import card_objections_on
from stackroom.domain.circulation.copies import (
    CopyCommand,
    check_earlier,
    check_is_copy,
    check_on_shelf,
)
from stackroom.domain.circulation.queues import (
    HOLDS,
    LATEST_HOLDS,
    Pickup,
    hold_key,
    holds_of,
    lendable,
    next_pickup,
    queue,
    same_title,
    unchanged_since,
    waiting,
)
from stackroom.domain.circulation.records import ASIDE, LOANS, next_number, whereabouts
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, Day, HolderRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State, Value
from stackroom.domain.people.finding import find_borrower
from stackroom.domain.people.records import PEOPLE, Person, PersonNumber

Placed = Annotated[
    Day,
    Meta(
        description="For a hold from an earlier system: the day it was placed, "
        "which decides its turn in the queue."
    ),
]


class HoldPlaced(Event):
    name = "PlaceHold"
    book: BookRef
    person: HolderRef
    hold: int
    work: int
    place_in_queue: int
    volume: str | None = None
    placed: Day | None = None  # For a hold from an earlier system.

    def sentence(self, names: Names) -> str:
        return (
            f"Placed a hold on {names(self.book)} for {names(self.person)}, "
            f"number {self.place_in_queue} in the queue."
        )


class PlaceHold(CopyCommand):
    """Put a person in the queue for a title. Name any copy: the first to come back fills it."""

    example = "--accession 7 --person 12"
    person: PersonNumber
    placed: Placed | None = None

    def decide(self, state: State) -> Decision:
        check_earlier(self.placed, self.date, "placed")
        book, person = self.book(state), find_borrower(state, self.person, self.date)
        copies = same_title(state, book)
        if not any(lendable(each.copy) for each in copies):
            check_is_copy(book)
            raise Refusal(
                "not-for-loan",
                f"no copy of {BOOKS.describe(book)} is for loan, so a hold would never be filled; "
                "charge it with an override instead",
                "accession",
            )
        self._check_new(state, book, person, copies)
        ahead = sum(hold.placed <= (self.placed or self.date) for hold in queue(state, book))
        number = next_number(state, "hold")
        event = HoldPlaced(
            book=book.serial,
            person=person.serial,
            hold=number,
            work=book.work,
            place_in_queue=ahead + 1,
            volume=book.copy.volume,
            placed=self.placed,
            date=self.date,
        )
        warnings = [each.message for each in card_objections_on(state, person.serial, self.date)]
        for each in copies:
            if lendable(each.copy) and whereabouts(state, each.serial) == "on-shelf":
                fetch = (
                    f"{BOOKS.describe(each)} is on the shelf; "
                    f"fetch it and use {wording.command('FillHold')}"
                )
                return warned(event, *warnings, fetch)
        return warned(event, *warnings)

    def _check_new(self, state: State, book: Book, person: Person, copies: list[Book]) -> None:
        who = PEOPLE.describe(person)
        for each in copies:
            loan = state.get(LOANS, each.serial)
            if loan and loan.person == person.serial:
                raise Refusal(
                    "duplicate", f"{who} has {BOOKS.describe(each)} on loan; renew it", "person"
                )
        if number := state.get(LATEST_HOLDS, hold_key(person.serial, book.work, book.copy.volume)):
            hold = state.need(HOLDS, number)
            if not hold.ended:
                raise Refusal(
                    "duplicate",
                    f"{who} has had a hold on {BOOKS.describe(book)} since {hold.placed}; "
                    f"{wording.report('holds')} shows their place",
                    "person",
                )
            not_before(self.date, state.changed(HOLDS, number), "their last hold on it ended")


class HoldFilled(Event):
    name = "FillHold"
    pickup: Pickup

    def sentence(self, names: Names) -> str:
        return f"Filled a hold with {names(self.pickup.book)}.{self.pickup.instruction(names)}"


class FillHold(CopyCommand):
    """Put a copy fetched from the shelves on the hold shelf, for the next person in its queue."""

    example = "--accession 7"

    def decide(self, state: State) -> HoldFilled:
        book = self.book(state)
        check_on_shelf(state, book, self.date)
        holds = waiting(state, book)
        if not holds:
            raise Refusal(
                "no-hold", f"no hold is waiting for {BOOKS.describe(book)}; shelve it", "accession"
            )
        not_before(self.date, state.changed(HOLDS, holds[0].number), "the next hold began to wait")
        pickup = next_pickup(state, book, self.date)
        assert pickup
        return HoldFilled(pickup=pickup, date=self.date)


class EndedHold(Value):
    book: BookRef  # The copy on the hold shelf, else the one that the command named.
    person: HolderRef
    hold: int
    was_ready: bool = False
    passed_on: Pickup | None = None

    def instruction(self, names: Names) -> str:
        if self.passed_on:
            return self.passed_on.instruction(names)
        return " Take it off the hold shelf." if self.was_ready else ""


class HoldCancelled(Event):
    name = "CancelHold"
    ended: EndedHold

    def sentence(self, names: Names) -> str:
        hold = self.ended
        said = f"Cancelled the hold of {names(hold.person)} on {names(hold.book)}."
        return said + hold.instruction(names)


class CancelHold(CopyCommand):
    """Take a person out of a title's queue. A copy held for them passes to the next."""

    example = "--accession 7 --person 12"
    person: PersonNumber

    def decide(self, state: State) -> HoldCancelled:
        book, person = self.book(state), find_borrower(state, self.person, self.date)
        for hold in holds_of(state, person.serial):
            on_title = (hold.work, hold.volume) == (book.work, book.copy.volume)
            if on_title or book.serial in (hold.book, hold.copy):
                break
        else:
            raise Refusal(
                "no-hold",
                f"{PEOPLE.describe(person)} has no hold on {BOOKS.describe(book)}; "
                f"{wording.report('holds')} lists them",
                "person",
            )
        not_before(self.date, state.changed(HOLDS, hold.number), "that hold last changed")
        if not hold.copy:
            return HoldCancelled(
                ended=EndedHold(book=book.serial, person=hold.person, hold=hold.number),
                date=self.date,
            )
        passed_on = next_pickup(state, BOOKS.get(state, hold.copy), self.date)
        ended = EndedHold(
            book=hold.copy,
            person=hold.person,
            hold=hold.number,
            was_ready=True,
            passed_on=passed_on,
        )
        return HoldCancelled(ended=ended, date=self.date)


class HoldsExpired(Event):
    name = "ExpireHolds"
    gathers = True
    holds: tuple[EndedHold, ...]

    def sentence(self, names: Names) -> str:
        each = (
            f"The hold of {names(hold.person)} on {names(hold.book)} expired."
            + hold.instruction(names)
            for hold in self.holds
        )
        return " ".join(each) or "No hold had expired."


class ExpireHolds(Command):
    """End the holds that were not collected in time. Each copy passes to the next in its queue."""

    example = ""

    def decide(self, state: State) -> HoldsExpired:
        expired, filled = [], set[int]()
        for book, aside in state.scan(ASIDE):
            if aside.hold and aside.person and aside.until and aside.until < self.date:
                if not unchanged_since(state, state.need(HOLDS, aside.hold), self.date):
                    continue  # A later merge has moved it.
                if passed_on := next_pickup(state, BOOKS.get(state, book), self.date, filled):
                    filled.add(passed_on.hold)
                expired.append(
                    EndedHold(
                        book=book,
                        person=aside.person,
                        hold=aside.hold,
                        was_ready=True,
                        passed_on=passed_on,
                    )
                )
        return HoldsExpired(holds=tuple(expired), date=self.date)
