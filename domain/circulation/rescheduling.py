"""Moving due dates without renewing: for one loan, for a mistyped term, or after a closure."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.calendar import calendar_on
from stackroom.domain.circulation.copies import CopyCommand
from stackroom.domain.circulation.due_dates import Extension, LoansExtended, loans_unchanged_since
from stackroom.domain.circulation.fines import POSTINGS
from stackroom.domain.circulation.records import LOANS, Loan
from stackroom.domain.circulation.rules import rule_of
from stackroom.domain.circulation.terms import is_due_on
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, BorrowerRef, Day
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State


def _too_early(state: State, book: int, loan: Loan, due: Day) -> str | None:
    """Why a loan cannot be due as early as this. No day may be fined twice."""
    described = BOOKS.describe(BOOKS.get(state, book))
    if due < loan.charged:
        return f"{described} was lent on {loan.charged}, so it cannot be due on {due}"
    for (_, _, fined, kind), posting in state.scan(POSTINGS, loan.person):
        if (fined, kind) == (book, "fine") and due < posting.day:
            return f"{described} has been fined up to {posting.day}, so it cannot be due on {due}"
    return None


class DueDateSet(Event):
    name = "SetDueDate"
    book: BookRef
    person: BorrowerRef
    due: Day

    def sentence(self, names: Names) -> str:
        return f"Made {names(self.book)}, on loan to {names(self.person)}, due {self.due}."


class SetDueDate(CopyCommand):
    """Give a loan an earlier or a later due date. It is not a renewal, and sends no notice.

    Any fine is then counted from the new date.
    """

    example = "--accession 7 --due 2024-03-29"
    due: Annotated[Day, Meta(description="The day on which the book is now due.")]

    def decide(self, state: State) -> Decision:
        book, loan = self.loan(state)
        if cause := _too_early(state, book.serial, loan, self.due):
            raise Refusal("invalid", f"{cause}; give a later date", "due")
        event = DueDateSet(book=book.serial, person=loan.person, due=self.due, date=self.date)
        overdue = f"{BOOKS.describe(book)} is now overdue, since {self.due} has passed"
        return warned(event, overdue if self.due < self.date else None)


class DueDatesMoved(LoansExtended):
    name = "MoveDueDates"
    gathers = True
    was_due: Day | None = None
    due: Day | None = None

    def sentence(self, names: Names) -> str:
        if self.was_due:
            return f"Moved {self.count} from {self.was_due} to {self.due}."
        return f"Moved {self.count} from a closed day to the next open one."


class MoveDueDates(Command):
    """Move every loan that is due on a closed day to the next open day, as after `CloseDays`.

    With `was_due` and `due`, move every loan from the one day to the other instead, as when the
    end of a term was mistyped.
    """

    example = ""
    was_due: (
        Annotated[Day, Meta(description="Move the loans that are now due on this day.")] | None
    ) = None
    due: (
        Annotated[
            Day,
            Meta(description="The day to move those loans to, or the next open day after it."),
        ]
        | None
    ) = None

    def decide(self, state: State) -> Decision:
        if self.was_due and self.due:
            return self._from_day_to_day(state, self.was_due, self.due)
        if self.was_due or self.due:
            message = f"give both {wording.field('was_due')} and {wording.field('due')}, or neither"
            raise Refusal("invalid", message, "due" if self.was_due else "was_due")
        calendar = calendar_on(state, self.date)
        moved = (
            Extension(book=book, person=loan.person, due=calendar.next_open(loan.due))
            for book, loan in loans_unchanged_since(state, self.date)
            if not calendar.is_open(loan.due) and rule_of(state, loan).calendar != "ignore"
        )
        return DueDatesMoved(loans=tuple(moved), date=self.date)

    def _from_day_to_day(self, state: State, was_due: Day, due: Day) -> Decision:
        calendar, moved, warnings = calendar_on(state, self.date), [], []
        for book, loan in state.scan(LOANS):
            if not is_due_on(state, loan, was_due, calendar):
                continue
            new_due = rule_of(state, loan).on_open_day(due, calendar)
            if cause := self._why_it_stays(state, book, loan, new_due):
                warnings.append(f"{cause}; it is still due {loan.due}")
            else:
                moved.append(Extension(book=book, person=loan.person, due=new_due))
        if not moved and not warnings:
            warnings.append(f"no loan is due on {was_due}; {wording.report('loans')} lists them")
        event = DueDatesMoved(loans=tuple(moved), was_due=was_due, due=due, date=self.date)
        return warned(event, *warnings)

    def _why_it_stays(self, state: State, book: int, loan: Loan, due: Day) -> str | None:
        described, changed = BOOKS.describe(BOOKS.get(state, book)), state.changed(LOANS, book)
        if changed and changed > self.date:
            return f"the loan of {described} was changed later, on {changed}"
        if loan.recalled and due > loan.due:
            return f"{described} was recalled on {loan.recalled}"
        return _too_early(state, book, loan, due)
