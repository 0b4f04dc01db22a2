"""Changing when loans are due: renewal, recall and a new term."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.blocks import card_objections_on
from stackroom.domain.circulation.calendar import calendar_on
from stackroom.domain.circulation.charging import Due, check_due
from stackroom.domain.circulation.copies import CopyCommand
from stackroom.domain.circulation.fines import lateness, lateness_in_words
from stackroom.domain.circulation.limits import Override, overridden, overrides_in_words
from stackroom.domain.circulation.queues import is_wanted, waiting
from stackroom.domain.circulation.records import LOANS, Loan
from stackroom.domain.circulation.rules import TERMS, due_date, rule_of
from stackroom.domain.core import wording
from stackroom.domain.core.fields import (
    BookRef,
    BorrowerRef,
    Code,
    Day,
    Money,
    PersonCode,
    ReaderRef,
)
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
from stackroom.domain.core.wording import noun_for
from stackroom.domain.people.finding import find_borrower


def _reasons_not_to_extend(state: State, book: Book, loan: Loan, day: Day) -> Iterator[Refusal]:
    if loan.recalled:
        cause = f"{BOOKS.describe(book)} was recalled on {loan.recalled}"
        yield Refusal("recalled", cause, "accession")
    others = sum(x.placed <= day and x.person != loan.person for x in waiting(state, book))
    if is_wanted(state, book, others):
        yield Refusal("hold-waiting", f"a hold is waiting for {BOOKS.describe(book)}", "accession")


class LoanRenewed(Event):
    name = "RenewLoan"
    book: BookRef
    person: BorrowerRef
    due: Day
    days_late: int = 0
    fine: Money = 0
    overridden: tuple[str, ...] = ()

    def sentence(self, names: Names) -> str:
        return (
            f"Renewed {names(self.book)} for {names(self.person)}"
            f"{lateness_in_words(self.days_late, self.fine, names)}, now due {self.due}"
            f"{overrides_in_words(self.overridden)}."
        )


class RenewLoan(CopyCommand):
    """Lend a book for another period from today. Any fine so far becomes owed.

    Unless overridden, it is stopped by a recall, a hold that no copy on the shelf can fill, the
    limit on renewals, or a blocked or expired card. One that changes no date is not counted.
    """

    example = "--accession 7"
    due: Due | None = None
    override: Override = False

    def decide(self, state: State) -> Decision:
        (book, loan), day = self.loan(state), self.date
        rule, calendar = rule_of(state, loan), calendar_on(state, day)
        check_due(self.due, day)
        objections = card_objections_on(state, loan.person, day)
        if rule.max_renewals is not None and loan.renewals >= rule.max_renewals:
            cause = f"{BOOKS.describe(book)} has had all the renewals allowed ({rule.max_renewals})"
            objections.append(Refusal("renewal-limit", cause, "accession"))
        overrides = overridden(
            [*objections, *_reasons_not_to_extend(state, book, loan, day)], self.override
        )
        due, warnings = (self.due, []) if self.due else due_date(state, rule, day, calendar)
        if due <= loan.due:
            warning = f"{BOOKS.describe(book)} was due {loan.due} already, and stays so"
            if self.due and self.due < loan.due:
                warning += f"; to shorten the loan, use {wording.command('SetDueDate')}"
            due = loan.due
            warnings.append(warning)
        late = lateness(state, loan, day, calendar)
        event = LoanRenewed(
            book=book.serial,
            person=loan.person,
            due=due,
            days_late=late.days_late,
            fine=late.fine,
            overridden=overrides,
            date=day,
        )
        return warned(event, *warnings)


class BookRecalled(Event):
    name = "RecallBook"
    book: BookRef
    person: BorrowerRef
    due: Day

    def sentence(self, names: Names) -> str:
        return f"Recalled {names(self.book)} from {names(self.person)}, now due {self.due}."


RecallDue = Annotated[
    Day, Meta(description="The new due date. By default, the loan rule's `recall_days` from now.")
]


class RecallBook(CopyCommand):
    """Call a book in early. The borrower gets a notice, and cannot renew it."""

    example = "--accession 7"
    due: RecallDue | None = None

    def decide(self, state: State) -> BookRecalled:
        book, loan = self.loan(state)
        check_due(self.due, self.date)
        if loan.recalled and not (self.due and self.due < loan.due):
            raise Refusal(
                "duplicate",
                f"{BOOKS.describe(book)} was recalled on {loan.recalled} and is due {loan.due}; "
                "give an earlier due date to shorten it further",
                "accession",
            )
        rule = rule_of(state, loan)
        due = self.due or rule.after(self.date, rule.recall_days, calendar_on(state, self.date))
        return BookRecalled(
            book=book.serial, person=loan.person, due=min(due, loan.due), date=self.date
        )


class Extension(Value):
    book: BookRef
    person: BorrowerRef
    due: Day
    days_late: int = 0
    fine: Money = 0


class LoansExtended(Event):
    loans: tuple[Extension, ...]

    @property
    def count(self) -> str:
        return f"{len(self.loans)} {noun_for(len(self.loans), 'loan')}"


def loans_unchanged_since(state: State, day: Day) -> list[tuple[int, Loan]]:
    return [
        (book, loan)
        for book, loan in state.scan(LOANS)
        if (state.changed(LOANS, book) or day) <= day
    ]


class LoansCarried(LoansExtended):
    name = "CarryLoans"
    gathers = True
    term: str
    person: ReaderRef | None = None  # Set if the command was limited to one borrower.

    def sentence(self, names: Names) -> str:
        return f"Carried {self.count} into term {self.term}."


OnlyBorrower = Annotated[
    PersonCode, Meta(description="Carry only the loans of the person with this number.")
]


class CarryLoans(Command):
    """Make the end-of-term loans due at the end of a later term. Any fine so far becomes owed.

    Books that are recalled, wanted for a hold or claimed returned stay as they are.
    """

    example = "--term 2024-autumn"
    term: Annotated[Code, Meta(description="The name of the term, as given to `SetTerm`.")]
    person: OnlyBorrower | None = None

    def decide(self, state: State) -> Decision:
        day, last = self.date, self._end_of_term(state)
        only = find_borrower(state, self.person, day).serial if self.person else None
        calendar = calendar_on(state, day)
        carried, warnings = [], []
        for serial, loan in loans_unchanged_since(state, day):
            rule = rule_of(state, loan)
            if only not in (None, loan.person) or not rule.until_term_end:
                continue
            if loan.due >= last or loan.claimed:
                continue
            if objection := next(
                _reasons_not_to_extend(state, BOOKS.get(state, serial), loan, day), None
            ):
                warnings.append(f"{objection.message}, so it is still due {loan.due}")
            else:
                due, late = rule.on_open_day(last, calendar), lateness(state, loan, day, calendar)
                carried.append(
                    Extension(
                        book=serial,
                        person=loan.person,
                        due=due,
                        days_late=late.days_late,
                        fine=late.fine,
                    )
                )
        return warned(
            LoansCarried(loans=tuple(carried), term=self.term, person=only, date=day), *warnings
        )

    def _end_of_term(self, state: State) -> Day:
        last = state.get(TERMS, self.term)
        if last is None:
            raise Refusal(
                "unknown-record",
                f"there is no term {self.term}; add it with {wording.command('SetTerm')}",
                "term",
            )
        not_before(self.date, state.changed(TERMS, self.term), f"term {self.term} was set")
        if last < self.date:
            raise Refusal("invalid", f"term {self.term} ended on {last}; give a later one", "term")
        return last
