"""The accessions bulletin."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import Book
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.projections.reports.books.catalogue import Catalogue, by_author, by_subject
from stackroom.projections.reports.books.citation import citation
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

Since = Annotated[
    Day,
    Meta(description="The first day of the period. By default, the first of the report's month."),
]


class BulletinPeriod(Options):
    since: Since | None = None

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


def bulletin(cut: Cut, options: BulletinPeriod) -> list[BulletinRow]:
    """The new titles up to the report's date: under first subjects, by author, numbered through.

    A title is new on the day that its first library copy was added.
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
    new.sort(key=lambda each: (not each[0], by_subject(each[0] or ""), each[0], by_author(each[1])))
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
