"""Charging and discharging."""

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.records import LOANS
from stackroom.domain.dates import add_days
from stackroom.domain.fields import BookRef, Code, Day, PersonCode, PersonRef
from stackroom.domain.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.state import State

LOAN_DAYS = 28


class BookCharged(Event):
    name = "ChargeBook"
    book: BookRef
    person: PersonRef
    due: Day

    def sentence(self, names: Names) -> str:
        return f"Charged {names(self.book)} to {names(self.person)}, due {self.due}."


class ChargeBook(Command):
    """Lend a book."""

    example = "--accession 7 --person 12"
    accession: Code
    person: PersonCode
    due: Day | None = None

    def decide(self, state: State) -> BookCharged:
        book = BOOKS.find(state, self.accession, self.date)
        person = PEOPLE.find(state, self.person, self.date)
        if loan := state.get(LOANS, book.serial):
            raise Refusal(
                "on-loan",
                f"{BOOKS.describe(book)} has been on loan since {loan.charged}; discharge it first",
                "accession",
            )
        not_before(self.date, state.changed(LOANS, book.serial), f"book {book.code} came back")
        due = self.due or add_days(self.date, LOAN_DAYS)
        if due < self.date:
            raise Refusal("invalid", f"due {due} is before the charge on {self.date}", "due")
        return BookCharged(book.serial, person.serial, due, date=self.date)


class BookDischarged(Event):
    name = "DischargeBook"
    book: BookRef
    person: PersonRef

    def sentence(self, names: Names) -> str:
        return f"Discharged {names(self.book)}, returned by {names(self.person)}."


class DischargeBook(Command):
    """Take a book back."""

    example = "--accession 7"
    accession: Code

    def decide(self, state: State) -> BookDischarged:
        book = BOOKS.find(state, self.accession, self.date)
        loan = state.get(LOANS, book.serial)
        if loan is None:
            raise Refusal(
                "not-on-loan", f"{BOOKS.describe(book)} is not on loan; shelve it", "accession"
            )
        not_before(self.date, loan.charged, f"book {book.code} was charged")
        return BookDischarged(book.serial, loan.person, date=self.date)
