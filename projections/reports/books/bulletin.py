"""The accessions bulletin."""

from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.books.records import Book
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.projections.reports.books.catalogue import Catalogue, Key, by_author, by_subject
from stackroom.projections.reports.books.citation import citation
from stackroom.projections.reports.books.classes import main_class
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

Since = Annotated[
    Day,
    Meta(description="The first day of the period. By default, the first of the report's month."),
]
By = Annotated[
    Literal["subject", "class"],
    Meta(
        description="List titles under their first subjects, or their call numbers' main classes."
    ),
]


class BulletinPeriod(Options):
    since: Since | None = None
    by: By = "subject"

    def days(self, as_of: Day) -> tuple[Day, Day]:
        return self.since or as_of.replace(day=1), as_of


class BulletinRow(Row):
    number: int
    subject: str | None
    accession: str
    author: str | None
    title: str
    citation: str
    call_number: str | None
    reference: bool
    heading: str | None


def bulletin(cut: Cut, options: BulletinPeriod) -> list[BulletinRow]:
    """The new titles up to the report's date: under first subjects, by author, numbered through.

    A subject's subdivisions share its heading. A title is new on the day that its first library
    copy was added.
    """
    first, last = options.days(cut.date)
    if last < first:
        raise Refusal("invalid", f"the period ends on {last}, before it begins on {first}", "since")
    catalogue = Catalogue(cut.state)
    earliest: dict[tuple[int, str | None], Book] = {}
    for book in sorted(catalogue.books, key=lambda book: book.added):
        if book.copy.status == "library":
            earliest.setdefault((book.work, book.copy.volume), book)
    new = [
        (next(iter(catalogue.subjects_of(book)), None), book)
        for book in earliest.values()
        if book.added >= first
    ]

    def filed_under(subject: str | None, book: Book) -> str:
        return (main_class(book.copy.call_number) if options.by == "class" else subject) or ""

    def place(entry: tuple[str | None, Book]) -> tuple[bool, str, str, Key]:
        under = filed_under(*entry)
        return not under, by_subject(under), under, by_author(entry[1])

    new.sort(key=place)
    return [
        BulletinRow(
            number=number,
            subject=subject,
            accession=book.code,
            author=book.description.author,
            title=book.description.title,
            citation=citation(book),
            call_number=book.copy.call_number,
            reference=book.copy.reference,
            heading=filed_under(subject, book).partition("--")[0].strip(" .") or None,
        )
        for number, (subject, book) in enumerate(new, 1)
    ]


REPORTS = [
    Report(
        "accessions-bulletin",
        "Accessions bulletin",
        BulletinPeriod,
        BulletinRow,
        bulletin,
        example="--since 2024-01-01 --as-of 2024-03-31 -o bulletin.pdf",
        document="accessions_bulletin",
    )
]
