"""The listings of books that people have."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

from msgspec import Meta

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.records import LOANS, Loan
from stackroom.domain.core.fields import PersonCode
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.projections.reports.books.catalogue import Catalogue, Key, by_author
from stackroom.projections.reports.books.rows import BookLoanRow, BookNoticeRow, row_of
from stackroom.projections.reports.declaration import Cut, Options, Report


class Held(NamedTuple):
    book: Book
    person: Person
    loan: Loan | None  # None for a desk copy.

    @property
    def columns(self) -> dict[str, object]:
        return {
            "person": self.person.code,
            "borrower": self.person.name,
            "location": self.person.location,
            "charged": self.loan.charged if self.loan else None,
            "due": self.loan.due if self.loan else None,
        }

    def by_author(self) -> Key:
        return *by_author(self.book), natural(self.book.code)

    def by_borrower(self) -> Key:
        return title_key(self.person.name), natural(self.person.code), *self.by_author()


class BorrowerOptions(Options):
    people: Annotated[
        tuple[PersonCode, ...], Meta(description="The people's numbers. By default, everyone.")
    ] = ()


def _loans(cut: Cut) -> Iterator[Held]:
    for serial, loan in cut.state.scan(LOANS):
        yield Held(
            book=BOOKS.get(cut.state, serial), person=PEOPLE.get(cut.state, loan.person), loan=loan
        )


def _notices(cut: Cut, held: list[Held], options: BorrowerOptions) -> list[BookNoticeRow]:
    chosen = {cut.find(PEOPLE, code).serial for code in options.people}
    catalogue = Catalogue(cut.state)
    return [
        row_of(BookNoticeRow, catalogue, each.book, **each.columns, email=each.person.email)
        for each in held
        if not chosen or each.person.serial in chosen
    ]


def loans_by_author(cut: Cut, options: Options) -> list[BookLoanRow]:
    """All books on loan, by author and title."""
    catalogue, held = Catalogue(cut.state), sorted(_loans(cut), key=Held.by_author)
    return [row_of(BookLoanRow, catalogue, each.book, **each.columns) for each in held]


def loans_by_borrower(cut: Cut, options: Options) -> list[BookLoanRow]:
    """All books on loan, by borrower, author and title."""
    catalogue, held = Catalogue(cut.state), sorted(_loans(cut), key=Held.by_borrower)
    return [row_of(BookLoanRow, catalogue, each.book, **each.columns) for each in held]


def books_charged(cut: Cut, options: BorrowerOptions) -> list[BookNoticeRow]:
    """A letter to each person, listing their loans and desk copies by author and accession."""
    held = {
        book.serial: Held(book=book, person=PEOPLE.get(cut.state, book.copy.keeper), loan=None)
        for book in BOOKS.all(cut.state)
        if book.copy.keeper
    }
    held |= {each.book.serial: each for each in _loans(cut)}

    def key(each: Held) -> Key:
        name, number, author, _, accession = each.by_borrower()
        return name, number, author, accession

    return _notices(cut, sorted(held.values(), key=key), options)


def recall_notices(cut: Cut, options: BorrowerOptions) -> list[BookNoticeRow]:
    """A notice to each person, asking for the books with a call number that they have on loan.

    It changes no due date; `RecallBook` does that.
    """
    held = (each for each in _loans(cut) if each.book.copy.call_number)
    return _notices(cut, sorted(held, key=Held.by_borrower), options)


REPORTS = [
    Report(
        "book-18",
        "Books on loan, by author",
        Options,
        BookLoanRow,
        loans_by_author,
        aliases=("books-on-loan",),
        document="book_listing",
        unlinking_changes="cells",
    ),
    Report(
        "book-19",
        "Books on loan, by borrower",
        Options,
        BookLoanRow,
        loans_by_borrower,
        aliases=("books-by-borrower",),
        group="borrower",
        document="book_listing",
        unlinking_changes="cells",
    ),
    Report(
        "book-24",
        "Books charged to a person",
        BorrowerOptions,
        BookNoticeRow,
        books_charged,
        example="--people 12,14",
        aliases=("books-charged",),
        document="books_charged",
        unlinking_changes="cells",
    ),
    Report(
        "book-25",
        "Recall of books on loan",
        BorrowerOptions,
        BookNoticeRow,
        recall_notices,
        example="--people 12,14",
        aliases=("books-to-return",),
        document="books_to_return",
        unlinking_changes="cells",
    ),
]
