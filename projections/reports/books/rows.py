"""The columns of the book listings."""

from decimal import Decimal
from typing import Any, TypeVar

from stackroom.domain.books.records import Book
from stackroom.domain.core.fields import Day, Money
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.declaration import Row


class BookRow(Row):
    accession: str | None  # None on a cross-reference, as are the rest.
    author: str | None
    title: str | None
    call_number: str | None
    edition: str | None = None
    volume: str | None = None
    copy_number: int | None = None
    publisher: str | None = None
    year: int | None = None
    pages: str | None = None
    series: str | None = None
    reference: bool | None = None
    status: str | None = None
    requester: str | None = None


class EntryRow(BookRow):
    """With `see`, it is an added entry: its author or title is the added one."""

    see: str | None = None


class ShelfRow(BookRow):
    subjects: str | None = None
    whereabouts: str = "on-shelf"


class BookPurchaseRow(BookRow):
    ordered: Day | None = None
    received: Day | None = None
    transmittal_letter: str | None = None
    cost_code: str | None = None
    price: Money | None = None
    discount: Decimal | None = None
    expendable: bool = False
    net_price: Money | None = None


class RequesterRow(BookRow):
    person: str | None = None


class SeriesRow(BookRow):
    numbering: str | None = None


class SubjectRow(BookRow):
    subject: str = ""
    see: str | None = None
    see_also: str | None = None


class BookLoanRow(BookRow):
    person: str = ""
    borrower: str = ""
    location: str | None = None
    charged: Day | None = None  # None for a desk copy, as is the next.
    due: Day | None = None


class BookNoticeRow(BookLoanRow):
    email: str | None = None


R = TypeVar("R", bound=BookRow)


def row_of(kind: type[R], catalogue: Catalogue, book: Book, **further: Any) -> R:
    """`further` are the columns that `kind` adds to those of every listing."""
    description, copy = book.description, book.copy
    return kind(
        accession=book.code,
        author=description.author,
        title=description.title,
        call_number=copy.call_number,
        edition=description.edition,
        volume=copy.volume,
        copy_number=copy.copy_number,
        publisher=description.publisher,
        year=description.year,
        pages=description.pages,
        series="; ".join(catalogue.series_of(book)) if description.series else None,
        reference=copy.reference,
        status=catalogue.status(book),
        requester=catalogue.requester(book),
        item=str(book.serial),
        **further,
    )
