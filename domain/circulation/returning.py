"""How a loan ends: the book comes back, is said to have come back, or is lost."""

from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.allocation import waived_of_replacement
from stackroom.domain.circulation.calendar import calendar_on
from stackroom.domain.circulation.copies import WHERE, CopyCommand, check_order, not_on_loan
from stackroom.domain.circulation.fines import lateness, lateness_in_words, owed_from
from stackroom.domain.circulation.queues import Pickup, holds_stranded, next_pickup, waiting
from stackroom.domain.circulation.records import ASIDE, LOANS, Aside, Place
from stackroom.domain.circulation.rules import UNUSUAL_FACTOR, money_given
from stackroom.domain.core import wording
from stackroom.domain.core.fields import (
    NOBODY,
    Amount,
    BookRef,
    BorrowerRef,
    Day,
    HolderRef,
    Money,
)
from stackroom.domain.core.messages import Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State
from stackroom.domain.library import currency


class BookDischarged(Event):
    name = "DischargeBook"
    book: BookRef
    person: BorrowerRef | None = None
    days_late: int = 0
    fine: Money = 0
    place: Place | None = None  # Where it was, if not on loan.
    credit: Money = 0  # The part of a replacement charge that is no longer owed.
    # The fields of a `Pickup`. They are not nested, to keep this very common event small.
    hold: int | None = None
    hold_for: HolderRef | None = None
    pickup_by: Day | None = None
    to_reserve: bool = False

    def copied(self) -> object:
        return self.to_reserve

    @property
    def pickup(self) -> Pickup | None:
        if self.hold and self.hold_for is not None and self.pickup_by:
            return Pickup(
                book=self.book, hold=self.hold, hold_for=self.hold_for, pickup_by=self.pickup_by
            )
        return None

    def sentence(self, names: Names) -> str:
        said = f"Discharged {names(self.book)}"
        if self.place:
            said += f", which was {WHERE[self.place]}"
        elif self.person is not None:
            said += f", returned by {names(self.person)}"
            said += lateness_in_words(self.days_late, self.fine, names)
        if self.credit and self.person is not None:
            said += f", and took {names.money(self.credit)} off the account of {names(self.person)}"
        if self.to_reserve:
            return f"{said}. Put it back on reserve."
        return f"{said}.{self.pickup.instruction(names) if self.pickup else ''}"


class DischargeBook(CopyCommand):
    """Take a book back from a borrower, reserve or the bindery, or when it is found.

    For the book drop, give the date on which it was left. The next hold on its title is filled.
    A book that was lent from reserve goes back there; discharge it again to take it off reserve.
    """

    example = "--accession 7"
    credit: (
        Annotated[
            Amount,
            Meta(
                description="For a lost book that is found: how much of its replacement charge "
                "to give back. By default, all that was not waived."
            ),
        ]
        | None
    ) = None

    def decide(self, state: State) -> Decision:
        book, day = self.book(state), self.date
        if loan := state.get(LOANS, book.serial):
            event = BookDischarged(
                book=book.serial, person=loan.person, to_reserve=bool(loan.reserve), date=day
            )
            if day > loan.due:
                days_late, fine = lateness(state, loan, day, calendar_on(state, day))
                event = replace(event, days_late=days_late, fine=fine)
            if self.credit:
                raise _no_credit(state, book, 0)
            warnings = []
            if loan.claimed and event.fine:
                warnings.append(
                    f"{BOOKS.describe(book)} was claimed returned; if the borrower was right, "
                    f"use {wording.verb('correct')} to date this on the day that it came back"
                )
        else:
            event, warnings = self._brought_back(state, book)
        check_order(state, book, day)
        if waiting(state, book) and not event.to_reserve:
            if to := next_pickup(state, book, day):
                event = replace(event, hold=to.hold, hold_for=to.hold_for, pickup_by=to.pickup_by)
            else:
                warnings.append(
                    f"a hold on {BOOKS.describe(book)} has been waiting since after {day}; "
                    "keep the book, and put it on the hold shelf with "
                    f"{wording.command('FillHold')}"
                )
        return warned(event, *warnings)

    def _brought_back(self, state: State, book: Book) -> tuple[BookDischarged, list[str]]:
        aside = state.get(ASIDE, book.serial)
        if aside is None or aside.hold:
            raise not_on_loan(state, book)
        credit, warnings = self._credit(state, book, aside), []
        if aside.person and credit:
            left = credit - owed_from(state, aside.person, self.date)[-1]
            if left > 0:
                warnings.append(
                    f"the borrower is now {currency(state).text(left)} in credit; refund it with "
                    f"{wording.command('RefundCredit')}, or leave it to go towards later fines"
                )
        if aside.person == NOBODY and aside.replacement:
            warnings.append(
                "the loan has been unlinked from the reader who lost the book; to give back the "
                f"replacement charge, use {wording.command('GiveCredit')}"
            )
        event = BookDischarged(
            book=book.serial,
            person=aside.person or None,
            place=aside.place,
            credit=credit,
            date=self.date,
        )
        return event, warnings

    def _credit(self, state: State, book: Book, aside: Aside) -> int:
        if self.credit is not None:
            credit = money_given(state, self.credit, "credit")
            if credit and aside.person == NOBODY:
                raise Refusal(
                    "invalid",
                    f"the loan of {BOOKS.describe(book)} has been unlinked from its reader; "
                    f"discharge it without credit, and use {wording.command('GiveCredit')}",
                    "credit",
                )
            if credit > aside.replacement:
                raise _no_credit(state, book, aside.replacement)
            return credit
        if aside.person and aside.replacement:
            return aside.replacement - waived_of_replacement(state, aside.person, book.serial)
        return 0


def _no_credit(state: State, book: Book, replacement: int) -> Refusal:
    return Refusal(
        "invalid",
        f"credit cannot be more than the replacement charge for {BOOKS.describe(book)}, "
        f"{currency(state).text(replacement)}; for more, use {wording.command('GiveCredit')}",
        "credit",
    )


class ReturnClaimed(Event):
    name = "ClaimReturned"
    book: BookRef
    person: BorrowerRef

    def sentence(self, names: Names) -> str:
        return f"Noted that {names(self.person)} claims to have returned {names(self.book)}."


class ClaimReturned(CopyCommand):
    """Note that the borrower says a book was returned. Its fine stops growing and notices stop.

    The loan stays open until the book is discharged or declared lost. A renewal drops the claim.
    """

    example = "--accession 7"

    def decide(self, state: State) -> ReturnClaimed:
        book, loan = self.loan(state)
        if loan.claimed:
            raise Refusal(
                "duplicate",
                f"{BOOKS.describe(book)} was claimed returned on {loan.claimed}; "
                "discharge it if it is found, or declare it lost",
                "accession",
            )
        return ReturnClaimed(book=book.serial, person=loan.person, date=self.date)


class BookLost(Event):
    name = "DeclareLost"
    book: BookRef
    person: BorrowerRef
    days_late: int = 0
    fine: Money = 0
    replacement: Money = 0

    def sentence(self, names: Names) -> str:
        late = lateness_in_words(self.days_late, self.fine, names)
        return (
            f"Declared {names(self.book)} lost by {names(self.person)}{late}, "
            f"replacement charge {names.money(self.replacement)}."
        )


class DeclareLost(CopyCommand):
    """End a loan because the book is lost. The borrower owes its replacement and any fine so far.

    If it is found, `DischargeBook` takes the replacement charge off again, even if it was paid.
    """

    example = "--accession 7 --replacement 45.00"
    replacement: (
        Annotated[
            Amount, Meta(description="What the borrower owes for the book. By default, its price.")
        ]
        | None
    ) = None

    def decide(self, state: State) -> Decision:
        book, loan = self.loan(state)
        if self.replacement is not None:
            replacement = money_given(state, self.replacement, "replacement")
        elif book.copy.price is not None:
            replacement = book.copy.price
        else:
            raise Refusal(
                "invalid",
                f"{BOOKS.describe(book)} has no price; give the replacement charge, which may be 0",
                "replacement",
            )
        late = lateness(state, loan, self.date, calendar_on(state, self.date))
        event = BookLost(
            book=book.serial,
            person=loan.person,
            days_late=late.days_late,
            fine=late.fine,
            replacement=replacement,
            date=self.date,
        )
        return warned(
            event, _unusual_replacement(state, book, replacement), holds_stranded(state, book)
        )


def _unusual_replacement(state: State, book: Book, replacement: int) -> str | None:
    price, money = book.copy.price or 0, currency(state).text
    lower, higher = sorted((price, replacement))
    if not lower or higher < UNUSUAL_FACTOR * lower:
        return None
    return (
        f"a replacement charge of {money(replacement)} is far from the price of "
        f"{BOOKS.describe(book)}, {money(price)}; check the decimal point"
    )
