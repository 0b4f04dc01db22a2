"""A reader's loans, holds and debts as they stand today."""

from dataclasses import dataclass
from itertools import accumulate

from stackroom.domain.books.finding import copies_of
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.allocation import entries_of
from stackroom.domain.circulation.blocks import card_objections
from stackroom.domain.circulation.calendar import calendar_on
from stackroom.domain.circulation.due_dates import LoanRenewed, RenewLoan
from stackroom.domain.circulation.fines import PostingKind, lateness
from stackroom.domain.circulation.interlibrary_records import Stage, open_interlibrary_loans
from stackroom.domain.circulation.queues import Hold, holds_of, lendable, queue
from stackroom.domain.circulation.records import ASIDE, BORROWED, LOANS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.core.messages import Refusal, RefusalCode, Warned
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.people.records import Person
from stackroom.projections.catalogue.titles import Title, title_of
from stackroom.projections.reports.books.citation import volume_statement


@dataclass(frozen=True, kw_only=True)
class OwnLoan:
    title: Title
    volume: str | None
    due: Day
    is_overdue: bool
    is_recalled: bool
    is_claimed_returned: bool
    fine_so_far: str | None
    renews_to: Day | None  # None if a renewal today would be refused, or would gain nothing.
    obstacle: RefusalCode | None  # Why it would be refused.


@dataclass(frozen=True, kw_only=True)
class OwnHold:
    title: Title
    volume: str | None
    place_in_queue: int
    collect_by: Day | None


@dataclass(frozen=True, kw_only=True)
class OwnInterlibraryLoan:
    title: str
    status: Stage
    due: Day | None


@dataclass(frozen=True, kw_only=True)
class OwnPosting:
    day: Day
    kind: PostingKind
    title: str | None
    amount: str


@dataclass(frozen=True, kw_only=True)
class OwnBorrowing:
    expires: Day | None
    card_obstacles: list[RefusalCode]
    loans: list[OwnLoan]
    holds: list[OwnHold]
    interlibrary: list[OwnInterlibraryLoan]
    balance: str  # Without a sign.
    is_in_credit: bool
    postings: list[OwnPosting]  # Those since the balance was last zero.


@dataclass(frozen=True, kw_only=True)
class HoldChoices:
    """Where a reader stands with one title."""

    loans: list[OwnLoan]
    holds: list[OwnHold]
    volumes: dict[str, str | None]  # Those that they could wait for, by a copy's accession number.


def borrowing_of(state: State, person: Person, day: Day) -> OwnBorrowing:
    entries, money = entries_of(state, person.serial), currency(state).text
    balances = [0, *accumulate(posting.amount for _, _, posting in entries)]
    settled = max(count for count, balance in enumerate(balances) if balance == 0)
    loans = (own_loan(state, book, day) for book in books_out(state, person))
    holds = sorted(holds_of(state, person.serial), key=lambda hold: (not hold.copy, hold.turn))
    return OwnBorrowing(
        expires=person.expires,
        card_obstacles=[each.code for each in card_objections(state, person, day)],
        loans=sorted(loans, key=lambda loan: loan.due),
        holds=[_own_hold(state, hold, day) for hold in holds],
        interlibrary=[
            OwnInterlibraryLoan(title=each.title, status=each.status, due=each.due)
            for each in open_interlibrary_loans(state, person.serial)
            if each.status != "returned"
        ],
        balance=money(abs(balances[-1])),
        is_in_credit=balances[-1] < 0,
        postings=[
            OwnPosting(
                day=posting.day,
                kind=kind,
                title=BOOKS.get(state, book).label if book else None,
                amount=money(posting.amount),
            )
            for book, kind, posting in entries[settled:]
        ],
    )


def hold_choices(state: State, person: Person, book: Book, day: Day) -> HoldChoices:
    out = [each for each in books_out(state, person) if each.work == book.work]
    holds = [hold for hold in holds_of(state, person.serial) if hold.work == book.work]
    taken = {each.copy.volume for each in out} | {hold.volume for hold in holds}
    free = {
        each.copy.volume: each.code
        for each in reversed(copies_of(state, book.work))
        if each.copy.exists and lendable(each.copy) and each.copy.volume not in taken
    }
    in_order = sorted(free, key=lambda volume: natural(volume or ""))
    return HoldChoices(
        loans=[own_loan(state, each, day) for each in out],
        holds=[_own_hold(state, hold, day) for hold in holds],
        volumes={free[volume]: volume_statement(volume) for volume in in_order},
    )


def books_out(state: State, person: Person) -> list[Book]:
    return [BOOKS.get(state, serial) for serial in state.get(BORROWED, person.serial) or ()]


def own_loan(state: State, book: Book, day: Day) -> OwnLoan:
    loan = state.need(LOANS, book.serial)
    fine = lateness(state, loan, day, calendar_on(state, day)).fine
    due, obstacle = _if_renewed(state, book, day)
    return OwnLoan(
        title=title_of(state, book.serial, day),
        volume=volume_statement(book.copy.volume),
        due=loan.due,
        is_overdue=loan.due < day,
        is_recalled=loan.recalled is not None,
        is_claimed_returned=loan.claimed is not None,
        fine_so_far=currency(state).text(fine) if fine else None,
        renews_to=due if due and due > loan.due else None,
        obstacle=obstacle,
    )


def _if_renewed(state: State, book: Book, day: Day) -> tuple[Day | None, RefusalCode | None]:
    """The rule itself is asked, so that the page cannot disagree with the desk."""
    try:
        decision = RenewLoan(accession=book.code, date=day).decide(state)
    except Refusal as refusal:
        return None, refusal.code
    event = decision.event if isinstance(decision, Warned) else decision
    assert isinstance(event, LoanRenewed)
    return event.due, None


def _own_hold(state: State, hold: Hold, day: Day) -> OwnHold:
    book = BOOKS.get(state, hold.copy or hold.book)
    if book.deleted or book.work != hold.work:
        others = (each for each in copies_of(state, hold.work) if each.copy.volume == hold.volume)
        book = next(others, book)
    waiting = (each for each in queue(state, book) if not each.copy)
    return OwnHold(
        title=title_of(state, book.serial, day),
        volume=volume_statement(hold.volume),
        place_in_queue=1 + sum(each.turn < hold.turn for each in waiting),
        collect_by=state.need(ASIDE, hold.copy).until if hold.copy else None,
    )
