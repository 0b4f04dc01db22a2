"""The master listings of books, and the cumulative ones that supplement them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from msgspec import Meta

from stackroom.domain.books.records import SUBJECTS, Book
from stackroom.domain.core.fields import Code
from stackroom.projections.reports.books import arrangements as by
from stackroom.projections.reports.books import rows
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.books.shelves import Shelves
from stackroom.projections.reports.declaration import Cut, Options, Report

DOCUMENT = "book_listing"


def every(book: Book) -> bool:
    return True


def is_copy(book: Book) -> bool:
    return book.copy.exists


def shelved(book: Book) -> bool:
    return book.copy.exists and book.copy.call_number is not None


def unshelved(book: Book) -> bool:
    return book.copy.exists and book.copy.call_number is None


class ShelfListOptions(Shelves):
    full: Annotated[bool, Meta(description="Print each book's imprint and subjects too.")] = False


@dataclass(frozen=True)
class Master:
    number: int
    alias: str
    title: str
    help: str
    selects: Callable[[Book], bool]
    arranged: Callable[[Catalogue, list[Book]], Sequence[rows.BookRow]]
    row: type[rows.BookRow]
    group: str | None = None
    options: type[Options] = Options

    def reports(self) -> Iterator[Report[Any, Any]]:
        """The master, and its cumulative listing, which has the next number."""
        name = f"book-{self.number:02}"

        def master(cut: Cut, options: Options) -> Sequence[rows.BookRow]:
            return self._rows(cut, options, set())

        def cumulative(cut: Cut, options: Options) -> Sequence[rows.BookRow]:
            # An issue of a part of the shelves does not replace the whole listing.
            partial = set(Shelves.__struct_fields__)
            issues = [each for each in cut.issues_of(name) if partial.isdisjoint(each.options)]
            return self._rows(cut, options, set(issues[-1].items if issues else ()))

        master.__doc__ = self.help
        cumulative.__doc__ = (
            f"What belongs on `report {name}` now and was not on it when last issued."
        )
        yield self._report(self.number, self.alias, self.title, master)
        yield self._report(
            self.number + 1, f"{self.alias}-cumulative", f"{self.title}: supplement", cumulative
        )

    def _rows(self, cut: Cut, options: Options, printed: set[str]) -> Sequence[rows.BookRow]:
        catalogue = Catalogue(cut.state)
        books = [b for b in catalogue.entries if self.selects(b) and str(b.serial) not in printed]
        if isinstance(options, Shelves):
            books = list(filter(options.selector(catalogue), books))
        return [row for row in self.arranged(catalogue, books) if row.item not in printed]

    def _report(
        self, number: int, alias: str, title: str, listed: Callable[[Cut, Options], Any]
    ) -> Report[Any, Any]:
        return Report(
            f"book-{number:02}",
            title,
            self.options,
            self.row,
            listed,
            aliases=(alias,),
            group=self.group,
            document=DOCUMENT,
        )


MASTERS = (
    Master(
        number=1,
        alias="books-by-author",
        title="Books by author",
        help='All books by author, title and accession number, with "see" lines for added authors.',
        selects=every,
        arranged=by.author_order,
        row=rows.EntryRow,
    ),
    Master(
        number=3,
        alias="author-catalogue",
        title="Author catalogue",
        help='Books with a call number by author and title, with "see" lines for added authors.',
        selects=shelved,
        arranged=by.author_order,
        row=rows.EntryRow,
    ),
    Master(
        number=5,
        alias="shelf-list",
        title="Shelf list",
        help="Books with a call number in shelf order, marked if they are off the shelf.",
        selects=shelved,
        arranged=by.shelf_order,
        row=rows.ShelfRow,
        options=ShelfListOptions,
    ),
    Master(
        number=8,
        alias="books-by-accession",
        title="Books by accession number",
        help="All books by accession number, with how each was bought.",
        selects=is_copy,
        arranged=by.accession_order,
        row=rows.BookPurchaseRow,
    ),
    Master(
        number=10,
        alias="books-by-series",
        title="Books by series",
        help="All books in a series, by series, numbering, author and title.",
        selects=every,
        arranged=by.series_order,
        row=rows.SeriesRow,
        group="series",
    ),
    Master(
        number=12,
        alias="series-catalogue",
        title="Series catalogue",
        help="Books with a call number and a series, by series, numbering, author and title.",
        selects=shelved,
        arranged=by.series_order,
        row=rows.SeriesRow,
        group="series",
    ),
    Master(
        number=14,
        alias="subject-catalogue",
        title="Subject catalogue",
        help="Books with a call number by subject and author, with cross-references.",
        selects=shelved,
        arranged=by.subject_catalogue,
        row=rows.SubjectRow,
        group="subject",
    ),
    Master(
        number=16,
        alias="books-by-title",
        title="Books by title",
        help='All books by title and author, with their status and "see" lines for added titles.',
        selects=every,
        arranged=by.title_order,
        row=rows.EntryRow,
    ),
    Master(
        number=20,
        alias="title-catalogue",
        title="Title catalogue",
        help='Books with a call number by title and author, with "see" lines for added titles.',
        selects=shelved,
        arranged=by.title_order,
        row=rows.EntryRow,
    ),
    Master(
        number=22,
        alias="books-by-requester",
        title="Books without a call number, by requester",
        help="Books without a call number (desk, departmental, surplus and lost copies) "
        "by requester, author and title.",
        selects=unshelved,
        arranged=by.requester_order,
        row=rows.RequesterRow,
        group="requester",
    ),
)


class CostCodeOptions(Options):
    desk_copies: Annotated[bool, Meta(description="Show only desk and departmental copies.")] = (
        False
    )


def by_cost_code(cut: Cut, options: CostCodeOptions) -> list[rows.BookPurchaseRow]:
    """All books by departmental cost code and date received."""
    catalogue = Catalogue(cut.state)
    books = catalogue.books
    if options.desk_copies:
        books = [book for book in books if book.copy.status in ("desk", "departmental")]
    return by.cost_code_order(catalogue, books)


def inventory(cut: Cut, options: Options) -> list[rows.RequesterRow]:
    """Books without a call number by requester, author and accession number, for taking stock."""
    catalogue = Catalogue(cut.state)
    return by.inventory_order(catalogue, list(filter(unshelved, catalogue.books)))


class BibliographyOptions(Options):
    subjects: Annotated[
        tuple[Code, ...], Meta(description="The subjects' codes. By default, all subjects.")
    ] = ()


def bibliography(cut: Cut, options: BibliographyOptions) -> list[rows.SubjectRow]:
    """All books under the chosen subjects, by subject, author and title."""
    catalogue = Catalogue(cut.state)
    chosen = {cut.find(SUBJECTS, code).serial for code in options.subjects}
    books = [
        b for b in catalogue.entries if not (chosen and chosen.isdisjoint(b.description.subjects))
    ]
    return by.subject_order(catalogue, books, chosen or None)


REPORTS = [
    *(report for master in MASTERS for report in master.reports()),
    Report(
        "book-07",
        "Books by cost code",
        CostCodeOptions,
        rows.BookPurchaseRow,
        by_cost_code,
        aliases=("books-by-cost-code",),
        group="cost_code",
        totals=("price", "net_price"),
        document=DOCUMENT,
    ),
    Report(
        "book-26",
        "Inventory of books without a call number",
        Options,
        rows.RequesterRow,
        inventory,
        aliases=("desk-copy-inventory",),
        group="requester",
        document=DOCUMENT,
    ),
    Report(
        "book-27",
        "Subject bibliography",
        BibliographyOptions,
        rows.SubjectRow,
        bibliography,
        example="--subjects 101,102",
        aliases=("subject-bibliography",),
        group="subject",
        document=DOCUMENT,
    ),
]
