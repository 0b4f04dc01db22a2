"""Who has what, and what has come back."""

from msgspec.structs import replace

from stackroom.domain.books.events import BookDeleted
from stackroom.domain.circulation.charging import BookCharged, ChargedToPlace, GuestCharged
from stackroom.domain.circulation.due_dates import (
    BookRecalled,
    Extension,
    LoanRenewed,
    LoansExtended,
)
from stackroom.domain.circulation.fines import FinePosting, PostingKind
from stackroom.domain.circulation.records import (
    ASIDE,
    BORROWED,
    LOANS,
    RETURNS,
    USE,
    Aside,
    Loan,
    Return,
    last_return,
)
from stackroom.domain.circulation.rescheduling import DueDateSet
from stackroom.domain.circulation.returning import BookDischarged, BookLost, ReturnClaimed
from stackroom.domain.circulation.undoing import ChargeUndone, DischargeUndone
from stackroom.domain.core.fields import NOBODY, Day
from stackroom.domain.core.state import Tables
from stackroom.projections.circulation import fine_accounts, hold_queue
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _open(tables: Tables, book: int, loan: Loan) -> None:
    if loan.reserve:
        tables.delete(ASIDE, book)
    tables.put(LOANS, book, loan)
    if loan.person != NOBODY:  # Their list would hold every old loan.
        tables.put(BORROWED, loan.person, (*(tables.get(BORROWED, loan.person) or ()), book))


def _close(tables: Tables, book: int) -> Loan:
    loan = tables.need(LOANS, book)
    tables.delete(LOANS, book)
    if loan.reserve:
        tables.put(ASIDE, book, loan.reserve)
    if loan.person != NOBODY:
        borrowed = tables.need(BORROWED, loan.person)
        place = borrowed.index(book)
        tables.put(BORROWED, loan.person, borrowed[:place] + borrowed[place + 1 :])
    return loan


def _count_use(tables: Tables, loan: Loan, count: int) -> None:
    key = (loan.charged, loan.collection, loan.loan_class)
    tables.put(USE, key, (tables.get(USE, key) or 0) + count)


def _post_fine(
    tables: Tables,
    loan: Loan,
    step: BookDischarged | BookLost | LoanRenewed | Extension,
    day: Day,
) -> None:
    fine = FinePosting(day=day, amount=step.fine, due=loan.due, days_late=step.days_late)
    fine_accounts.post(tables, loan.person, step.book, "fine", fine)


@projection.on(BookCharged)
def charged(event: BookCharged, tables: Tables) -> None:
    loan = Loan(
        person=event.person,
        charged=event.lent or event.date,
        due=event.due,
        rule=event.rule,
        loan_class=event.loan_class,
        collection=event.collection,
        hold=event.hold,
        renewals=event.renewals,
        fine_cap=event.fine_cap,
        reserve=tables.need(ASIDE, event.book) if event.from_reserve else None,
        overnight=event.overnight,
    )
    _open(tables, event.book, loan)
    if not event.lent:  # The earlier system has counted it, and that day's figures here stand.
        _count_use(tables, loan, 1)
    if event.hold:
        hold_queue.release(tables, event.hold, ended=True)


@projection.on(GuestCharged)
def guest_charged(event: GuestCharged, tables: Tables) -> None:
    charged(event.charge, tables)


@projection.on(ChargedToPlace)
def charged_to_place(event: ChargedToPlace, tables: Tables) -> None:
    tables.put(ASIDE, event.book, Aside(place=event.place, since=event.date, until=event.due))


@projection.on(BookDischarged)
def discharged(event: BookDischarged, tables: Tables) -> None:
    book, day = event.book, event.date
    if event.place:
        back = Return(loan=None, aside=tables.need(ASIDE, book), days_late=0, amount=-event.credit)
        tables.delete(ASIDE, book)
        if event.person is not None:
            fine_accounts.post(
                tables, event.person, book, "found", FinePosting(day=day, amount=-event.credit)
            )
    else:
        loan = _close(tables, book)
        back = Return(loan=loan, aside=None, days_late=event.days_late, amount=event.fine)
        if event.fine:
            _post_fine(tables, loan, event, day)
    tables.put(RETURNS, (day, book, tables.position), back)
    if event.hold and event.pickup:
        hold_queue.put_on_hold_shelf(tables, event.pickup, day)


@projection.on(LoanRenewed)
def renewed(event: LoanRenewed, tables: Tables) -> None:
    loan = tables.need(LOANS, event.book)
    _post_fine(tables, loan, event, event.date)
    renewals = loan.renewals + (event.due > loan.due)
    new = replace(loan, due=event.due, renewals=renewals, recalled=None, claimed=None)
    tables.put(LOANS, event.book, new)


@projection.on(LoansExtended)
def extended(event: LoansExtended, tables: Tables) -> None:
    for extension in event.loans:
        loan = tables.need(LOANS, extension.book)
        _post_fine(tables, loan, extension, event.date)
        tables.put(LOANS, extension.book, replace(loan, due=extension.due))


@projection.on(DueDateSet)
def due_date_set(event: DueDateSet, tables: Tables) -> None:
    tables.put(LOANS, event.book, replace(tables.need(LOANS, event.book), due=event.due))


@projection.on(BookRecalled)
def recalled(event: BookRecalled, tables: Tables) -> None:
    loan = tables.need(LOANS, event.book)
    tables.put(LOANS, event.book, replace(loan, due=event.due, recalled=event.date))


@projection.on(ReturnClaimed)
def claimed(event: ReturnClaimed, tables: Tables) -> None:
    tables.put(LOANS, event.book, replace(tables.need(LOANS, event.book), claimed=event.date))


@projection.on(BookLost)
def lost(event: BookLost, tables: Tables) -> None:
    _post_fine(tables, _close(tables, event.book), event, event.date)
    charge = FinePosting(day=event.date, amount=event.replacement)
    fine_accounts.post(tables, event.person, event.book, "replacement", charge)
    aside = Aside(
        place="lost", since=event.date, person=event.person, replacement=event.replacement
    )
    tables.put(ASIDE, event.book, aside)


@projection.on(ChargeUndone)
def charge_undone(event: ChargeUndone, tables: Tables) -> None:
    _count_use(tables, _close(tables, event.book), -1)
    if event.hold:
        hold_queue.release(tables, event.hold, ended=False)


@projection.on(DischargeUndone)
def discharge_undone(event: DischargeUndone, tables: Tables) -> None:
    undone = last_return(tables, event.book, event.date)
    assert undone
    position, last = undone
    tables.delete(RETURNS, (event.date, event.book, position))
    if event.hold:
        hold_queue.release(tables, event.hold, ended=False)
    if last.loan:
        _open(tables, event.book, last.loan)
    elif last.aside:
        tables.put(ASIDE, event.book, last.aside)
    if event.person is not None and event.amount:
        kind: PostingKind = "fine" if last.loan else "found"
        fine_accounts.remove_posting(tables, (event.person, position, event.book, kind))


@projection.on(BookDeleted)
def withdrawn(event: BookDeleted, tables: Tables) -> None:
    if tables.get(ASIDE, event.book):
        tables.delete(ASIDE, event.book)
