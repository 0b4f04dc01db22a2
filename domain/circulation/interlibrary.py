"""Borrowing from another library: a book is requested, arrives, is lent, returns and goes back."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.circulation.blocks import card_objections_on
from stackroom.domain.circulation.charging import check_due
from stackroom.domain.circulation.interlibrary_records import (
    INTERLIBRARY_LOANS,
    InterlibraryLoan,
    InterlibraryLoanRef,
    Stage,
)
from stackroom.domain.circulation.limits import Override, overridden, overrides_in_words
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day, PersonRef, Text, link
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.people.finding import find_borrower
from stackroom.domain.people.records import PersonNumber

Lender = Annotated[Text, Meta(description="The name of the library that lends the book.")]
DueBack = Annotated[Day, Meta(description="The day by which the lender wants the book back.")]
ReaderDue = Annotated[
    Day,
    Meta(description="The reader's due date. It is the lender's date unless you give an earlier."),
]
# For each stage: how to say that a book is at it, and the command that comes next.
_STAGES: dict[Stage, tuple[str, str | None]] = {
    "requested": ("has not arrived", "ReceiveInterlibraryLoan"),
    "arrived": ("has arrived and is waiting for its reader", "LendInterlibraryLoan"),
    "lent": ("is with its reader", "DischargeInterlibraryLoan"),
    "returned": ("has been returned by its reader", "SendBackInterlibraryLoan"),
    "sent-back": ("has been sent back", None),
    "cancelled": ("has been cancelled", None),
}


class InterlibraryEvent(Event):
    interlibrary_loan: InterlibraryLoanRef
    person: Annotated[PersonRef, link("interlibrary_loan")]

    def copied(self) -> object:
        return self.person


class InterlibraryLoanRequested(InterlibraryEvent):
    name = "RequestInterlibraryLoan"
    code: str
    title: str
    author: str | None = None
    lender: str | None = None

    def sentence(self, names: Names) -> str:
        lender = f" from {self.lender}" if self.lender else ""
        return f"Requested {names(self.interlibrary_loan)}{lender} for {names(self.person)}."


class RequestInterlibraryLoan(Command):
    """Record that another library has been asked for a book on a reader's behalf."""

    example = "--person 12 --title 'Rare Earths' --lender 'Sample College Library'"
    person: PersonNumber
    title: Annotated[Text, Meta(description="The title of the book that the reader wants.")]
    author: Annotated[Text, Meta(description="The author of the book.")] | None = None
    lender: Lender | None = None
    interlibrary_loan: (
        Annotated[Code, Meta(description="A number for this loan. By default, the next one.")]
        | None
    ) = None

    def decide(self, state: State) -> Decision:
        person = find_borrower(state, self.person, self.date).serial
        event = InterlibraryLoanRequested(
            interlibrary_loan=new_serial(state),
            person=person,
            code=INTERLIBRARY_LOANS.code_or_next(state, self.interlibrary_loan, self.date),
            title=self.title,
            author=self.author,
            lender=self.lender,
            date=self.date,
        )
        return warned(event, *(x.message for x in card_objections_on(state, person, self.date)))


class InterlibraryCommand(Command):
    interlibrary_loan: Annotated[Code, Meta(description="The number of the interlibrary loan.")]

    def loan_at(self, state: State, *stages: Stage) -> InterlibraryLoan:
        """The loan, which must be at one of the stages that this command can follow."""
        loan = INTERLIBRARY_LOANS.find_to_change(state, self.interlibrary_loan, self.date)
        if loan.status in stages:
            return loan
        words, step = _STAGES[loan.status]
        way_out = f"its next step is {wording.command(step)}" if step else "check the number"
        message = f"{INTERLIBRARY_LOANS.describe(loan)} {words}; {way_out}"
        raise Refusal("out-of-order", message, "interlibrary_loan")


def _check_due_back(due_back: Day, day: Day) -> None:
    if due_back < day:
        message = f"the lender's date, {due_back}, is before this command's date, {day}"
        raise Refusal("invalid", message, "due_back")


def _readers_date(due: Day | None, due_back: Day, day: Day) -> Day:
    check_due(due, day)
    if (due or day) > due_back:
        raise Refusal(
            "invalid",
            f"the lender wants the book back by {due_back}, so it cannot be lent beyond that day; "
            f"if they agree to a later date, use {wording.command('RenewInterlibraryLoan')}",
            "due",
        )
    return due or due_back


class InterlibraryLoanReceived(InterlibraryEvent):
    name = "ReceiveInterlibraryLoan"
    due_back: Day
    lender: str | None = None

    def sentence(self, names: Names) -> str:
        return (
            f"Received {names(self.interlibrary_loan)} for {names(self.person)}, "
            f"due back at the lender on {self.due_back}."
        )


class ReceiveInterlibraryLoan(InterlibraryCommand):
    """Record that a book has arrived from another library, and when it must be back there."""

    example = "--interlibrary-loan 1 --due-back 2024-04-30"
    due_back: DueBack
    lender: Lender | None = None

    def decide(self, state: State) -> InterlibraryLoanReceived:
        loan = self.loan_at(state, "requested")
        _check_due_back(self.due_back, self.date)
        return InterlibraryLoanReceived(
            interlibrary_loan=loan.serial,
            person=loan.person,
            due_back=self.due_back,
            lender=self.lender,
            date=self.date,
        )


class InterlibraryLoanLent(InterlibraryEvent):
    name = "LendInterlibraryLoan"
    due: Day
    overridden: tuple[str, ...] = ()

    def copied(self) -> object:
        return self.person, self.due

    def sentence(self, names: Names) -> str:
        return (
            f"Lent {names(self.interlibrary_loan)} to {names(self.person)}, due {self.due}"
            f"{overrides_in_words(self.overridden)}."
        )


class LendInterlibraryLoan(InterlibraryCommand):
    """Lend another library's book to the reader who asked for it, until the lender's date."""

    example = "--interlibrary-loan 1 --due 2024-04-23"
    due: ReaderDue | None = None
    override: Override = False

    def decide(self, state: State) -> InterlibraryLoanLent:
        loan = self.loan_at(state, "arrived", "returned")
        assert loan.due_back
        return InterlibraryLoanLent(
            interlibrary_loan=loan.serial,
            person=loan.person,
            due=_readers_date(self.due, loan.due_back, self.date),
            overridden=overridden(card_objections_on(state, loan.person, self.date), self.override),
            date=self.date,
        )


class InterlibraryLoanRenewed(InterlibraryEvent):
    name = "RenewInterlibraryLoan"
    due_back: Day
    due: Day | None = None

    def copied(self) -> object:
        return self.person, self.due

    def sentence(self, names: Names) -> str:
        reader = f" It is due from {names(self.person)} on {self.due}." if self.due else ""
        return (
            f"Set the lender's date for {names(self.interlibrary_loan)} to {self.due_back}.{reader}"
        )


class RenewInterlibraryLoan(InterlibraryCommand):
    """Record a new date from the lender, later or earlier. The reader's due date follows it."""

    example = "--interlibrary-loan 1 --due-back 2024-05-31"
    due_back: DueBack
    due: ReaderDue | None = None

    def decide(self, state: State) -> InterlibraryLoanRenewed:
        stages: tuple[Stage, ...] = ("lent",) if self.due else ("arrived", "lent", "returned")
        loan = self.loan_at(state, *stages)
        _check_due_back(self.due_back, self.date)
        return InterlibraryLoanRenewed(
            interlibrary_loan=loan.serial,
            person=loan.person,
            due_back=self.due_back,
            due=_readers_date(self.due, self.due_back, self.date) if loan.due else None,
            date=self.date,
        )


class InterlibraryLoanDischarged(InterlibraryEvent):
    name = "DischargeInterlibraryLoan"

    def sentence(self, names: Names) -> str:
        return f"Discharged {names(self.interlibrary_loan)}, returned by {names(self.person)}."


class DischargeInterlibraryLoan(InterlibraryCommand):
    """Take another library's book back from the reader."""

    example = "--interlibrary-loan 1"

    def decide(self, state: State) -> Decision:
        loan = self.loan_at(state, "lent")
        event = InterlibraryLoanDischarged(
            interlibrary_loan=loan.serial, person=loan.person, date=self.date
        )
        if loan.due and loan.due < self.date:
            fee = wording.command("ChargeFee")
            return warned(event, f"it was due on {loan.due}; to charge for that, use {fee}")
        return event


class InterlibraryLoanSentBack(InterlibraryEvent):
    name = "SendBackInterlibraryLoan"

    def sentence(self, names: Names) -> str:
        return f"Sent {names(self.interlibrary_loan)} back to its lender."


class SendBackInterlibraryLoan(InterlibraryCommand):
    """Record that a book has gone back to the library that lent it."""

    example = "--interlibrary-loan 1"

    def decide(self, state: State) -> InterlibraryLoanSentBack:
        loan = self.loan_at(state, "arrived", "returned")
        return InterlibraryLoanSentBack(
            interlibrary_loan=loan.serial, person=loan.person, date=self.date
        )


class InterlibraryLoanCancelled(InterlibraryEvent):
    name = "CancelInterlibraryLoan"

    def sentence(self, names: Names) -> str:
        return f"Cancelled {names(self.interlibrary_loan)} for {names(self.person)}."


class CancelInterlibraryLoan(InterlibraryCommand):
    """End an interlibrary loan whose book will not arrive, or has been lost by its reader."""

    example = "--interlibrary-loan 1"

    def decide(self, state: State) -> Decision:
        loan = self.loan_at(state, "requested", "lent")
        event = InterlibraryLoanCancelled(
            interlibrary_loan=loan.serial, person=loan.person, date=self.date
        )
        if loan.status == "lent":
            fee = wording.command("ChargeFee")
            return warned(event, f"its reader has not returned it; to charge for it, use {fee}")
        return event
