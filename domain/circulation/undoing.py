"""Undoing a wrong charge or discharge.

The event takes the date of the mistake, so no report for any day shows the mistake. Earlier
generations and the audit trail still do. These commands reverse only a copy's last step; the
general `undo` takes back any entry.
"""

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.charging import BookCharged
from stackroom.domain.circulation.copies import CopyCommand, check_order
from stackroom.domain.circulation.fines import POSTINGS, owed_from
from stackroom.domain.circulation.queues import HOLDS, LATEST_HOLDS
from stackroom.domain.circulation.records import ASIDE, LOANS, Return, last_moved, last_return
from stackroom.domain.circulation.returning import BookDischarged
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, BorrowerRef, Day, HolderRef, Money
from stackroom.domain.core.messages import Event, Names, Refusal
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.retention.records import LAST_UNLINKING


class ChargeUndone(Event):
    name = "UndoCharge"
    book: BookRef
    person: BorrowerRef
    hold: int | None = None  # The hold that the charge ended.

    def sentence(self, names: Names) -> str:
        said = f"Undid the charge of {names(self.book)} to {names(self.person)}."
        return said + (" Their hold is waiting again." if self.hold else "")

    def copied(self) -> object:
        return self.date, self.person, self.hold

    def reverses(self, earlier: Event) -> bool:
        return isinstance(earlier, BookCharged) and earlier.book == self.book


class UndoCharge(CopyCommand):
    """Take back a charge made by mistake, as of the day it was made. No fine arises."""

    example = "--accession 7"

    def decide(self, state: State) -> ChargeUndone:
        book, loan = self.loan(state)
        if (changed := state.changed(LOANS, book.serial)) != loan.charged:
            raise Refusal(
                "cannot-undo",
                f"the loan of {BOOKS.describe(book)} was changed on {changed}, after its charge; "
                f"use {wording.verb('undo')} or {wording.verb('correct')} on the charge",
                "accession",
            )
        hold = loan.hold
        if hold and (ended := state.need(HOLDS, hold)):
            was_merged = (ended.person, ended.work) != (loan.person, book.work)
            if was_merged or state.get(LATEST_HOLDS, ended.key) != hold:
                hold = None  # Its queue is gone, or they have joined it again.
        return ChargeUndone(book=book.serial, person=loan.person, hold=hold, date=loan.charged)


class DischargeUndone(Event):
    name = "UndoDischarge"
    book: BookRef
    person: BorrowerRef | None = None
    amount: Money = 0  # Added to what they owe: a fine taken off, or a credit taken back.
    hold: int | None = None  # The hold that the copy had filled.
    hold_for: HolderRef | None = None

    def sentence(self, names: Names) -> str:
        said = f"Undid the discharge of {names(self.book)}"
        if self.person is not None:
            said += f", which is charged to {names(self.person)} again"
        if self.amount < 0:
            said += f", and took off the fine of {names.money(-self.amount)}"
        if self.hold_for is not None:
            said += f". The hold of {names(self.hold_for)} is waiting again"
        return f"{said}."

    def copied(self) -> object:
        return self.date, self.person, self.amount, self.hold

    def reverses(self, earlier: Event) -> bool:
        return isinstance(earlier, BookDischarged) and earlier.book == self.book


class UndoDischarge(CopyCommand):
    """Take back a discharge made by mistake, with its fine. The loan goes on as before."""

    example = "--accession 7"

    def decide(self, state: State) -> DischargeUndone:
        book = self.book(state)
        check_order(state, book, self.date)
        day, last = _return_to_undo(state, book)
        if person := last.person:
            borrower = PEOPLE.get(state, person)
            if borrower.deleted:
                raise _cannot_undo(book, f"its borrower was deleted on {borrower.deleted}")
            if last.amount > 0 and _is_settled(state, person, last.amount, day):
                raise _cannot_undo(book, "its fine has been paid or waived")
        held = state.get(ASIDE, book.serial)
        hold, hold_for = (held.hold, held.person) if held and held.hold else (None, None)
        return DischargeUndone(
            book=book.serial,
            person=person,
            amount=-last.amount,
            hold=hold,
            hold_for=hold_for,
            date=day,
        )


def _is_settled(state: State, person: int, fine: int, day: Day) -> bool:
    """Whether a fine has been paid or waived since. An earlier credit does not count."""
    return fine > min(owed_from(state, person, day)) and any(
        posting.amount < 0 and posting.day >= day for _, posting in state.scan(POSTINGS, person)
    )


def _return_to_undo(state: State, book: Book) -> tuple[Day, Return]:
    day = last_moved(state, book.serial)
    if day is None:
        raise _cannot_undo(book, "there is none to undo")
    loan, aside = state.get(LOANS, book.serial), state.get(ASIDE, book.serial)
    last = last_return(state, book.serial, day)
    back_on_reserve = last and last[1].loan and last[1].loan.reserve == aside
    if last is None or loan or (aside and not aside.hold and not back_on_reserve):
        raise _cannot_undo(book, f"its last step, on {day}, was not a discharge")
    if (unlinking := state.get(LAST_UNLINKING, 0)) and day < unlinking.before:
        raise _cannot_undo(book, f"loans that ended before {unlinking.before} have been unlinked")
    return day, last[1]


def _cannot_undo(book: Book, cause: str) -> Refusal:
    return Refusal(
        "cannot-undo",
        f"the last discharge of {BOOKS.describe(book)} cannot be undone here: {cause}; "
        f"to change an earlier entry, use {wording.verb('undo')} or {wording.verb('correct')}",
        "accession",
    )
