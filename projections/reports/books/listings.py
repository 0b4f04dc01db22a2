"""Listings of the book master."""

from stackroom.domain.books.records import BOOKS
from stackroom.domain.filing import name_key, natural, title_key
from stackroom.projections.report import Cut, Options, Report, Row


class BookRow(Row):
    accession: str
    author: str | None
    title: str
    call_number: str | None


def by_author(cut: Cut, options: Options) -> list[BookRow]:
    """All books by author, title and accession number."""
    rows = [
        BookRow(book.code, book.description.author, book.description.title, book.copy.call_number)
        for book in BOOKS.all(cut.state)
    ]
    return sorted(
        rows,
        key=lambda row: (name_key(row.author or ""), title_key(row.title), natural(row.accession)),
    )


REPORTS = [
    Report("book-01", "Books by author", Options, BookRow, by_author, aliases=("books-by-author",))
]
