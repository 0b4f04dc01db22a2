"""Weeding: the books that nobody borrows, and those that have been withdrawn."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import BOOKS, WITHDRAWAL_REASONS, Book
from stackroom.domain.books.use import borrowings
from stackroom.domain.circulation.records import whereabouts
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Day, Money
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.projections.reports.books.arrangements import place_on_shelf
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.books.shelves import Shelves
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class UnusedOptions(Shelves):
    years: Annotated[
        int, Meta(ge=1, le=200, description="How many years a book must have gone unborrowed.")
    ] = 5


class UnusedRow(Row):
    call_number: str | None
    accession: str
    author: str | None
    title: str
    year: int | None
    acquired: Day
    last_borrowed: Day | None
    loans: int
    title_loans: int


def unused_books(cut: Cut, options: UnusedOptions) -> Iterator[UnusedRow]:
    """The copies that have not been borrowed for some years, in shelf order.

    Reference books, newer books and those that are out now are left off. `title_loans` counts the
    loans of all the copies of the title.
    """
    catalogue = Catalogue(cut.state)
    belongs = options.selector(catalogue)
    limit = add_months(cut.date, -12 * min(options.years, cut.date.year - 1))
    borrowed, title_loans = defaultdict[int, list[Day]](list), defaultdict[int, int](int)
    for each in borrowings(cut.state):
        borrowed[each.book].append(each.day)
    for serial, days in borrowed.items():
        title_loans[BOOKS.get(cut.state, serial).work] += len(days)
    for book in sorted(filter(belongs, catalogue.books), key=place_on_shelf):
        acquired, days = book.copy.received or book.added, borrowed[book.serial]
        is_lendable = book.copy.status == "library" and not book.copy.reference
        is_idle = max([acquired, *days]) <= limit
        if is_lendable and is_idle and whereabouts(cut.state, book.serial) == "on-shelf":
            yield UnusedRow(
                call_number=book.copy.call_number,
                accession=book.code,
                author=book.description.author,
                title=book.label,
                year=book.description.year,
                acquired=acquired,
                last_borrowed=max(days, default=None),
                loans=len(days),
                title_loans=title_loans[book.work],
            )


class WithdrawalOptions(Options):
    since: Annotated[Day, Meta(description="The first day to list.")] | None = None


class WithdrawalRow(Row):
    withdrawn: Day
    accession: str
    author: str | None
    title: str
    call_number: str | None
    reason: str | None
    price: Money | None


def withdrawn_since(state: State, first: Day) -> Iterator[tuple[Day, Book]]:
    for _, book in state.scan(BOOKS.records):
        if book.deleted and book.deleted >= first and book.copy.exists:
            yield book.deleted, book


def withdrawals(cut: Cut, options: WithdrawalOptions) -> list[WithdrawalRow]:
    """The books that were withdrawn, by date, with the reasons. A deleted book has no reason."""
    rows = (
        WithdrawalRow(
            withdrawn=day,
            accession=book.code,
            author=book.description.author,
            title=book.label,
            call_number=book.copy.call_number,
            reason=cut.state.get(WITHDRAWAL_REASONS, book.serial),
            price=book.copy.price,
        )
        for day, book in withdrawn_since(cut.state, options.since or Day.min)
    )
    return sorted(rows, key=lambda row: (row.withdrawn, natural(row.accession)))


REPORTS = [
    Report(
        "unused-books",
        "Books not borrowed",
        UnusedOptions,
        UnusedRow,
        unused_books,
        example="--years 10 --collection main",
    ),
    Report(
        "withdrawals",
        "Withdrawals",
        WithdrawalOptions,
        WithdrawalRow,
        withdrawals,
        example="--since 2024-01-01",
        totals=("price",),
    ),
]
