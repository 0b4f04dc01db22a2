"""The lists that cataloguers assign codes from."""

from collections import Counter

from stackroom.domain.books.cross_references import term_of
from stackroom.domain.books.records import (
    CROSS_REFERENCES,
    SERIES,
    SUBJECTS,
    catalogued_books,
)
from stackroom.domain.core.filing import natural, title_key
from stackroom.projections.reports.books.catalogue import by_subject
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class HeadingRow(Row):
    kind: str
    code: str
    heading: str
    books: int


def headings(cut: Cut, options: Options) -> list[HeadingRow]:
    """All series, then all subjects, by heading, with codes and how many books bear each."""
    uses = Counter(
        serial
        for book in catalogued_books(cut.state)
        for serial in {*book.description.subjects, *(s.series for s in book.description.series)}
    )
    return [
        HeadingRow(
            kind=register.kind,
            code=each.code,
            heading=each.heading,
            books=uses[each.serial],
            item=str(each.serial),
        )
        for register, key in ((SERIES, title_key), (SUBJECTS, by_subject))
        for each in sorted(register.all(cut.state), key=lambda h: (key(h.heading), natural(h.code)))
    ]


class ReferenceRow(Row):
    cross_reference: str
    heading: str
    kind: str
    subject: str
    subject_heading: str


def cross_references(cut: Cut, options: Options) -> list[ReferenceRow]:
    """All "see" and "see also" references, by the term that they lead from."""
    rows = []
    for reference in CROSS_REFERENCES.all(cut.state):
        pointer = reference.pointer
        term, target = term_of(cut.state, pointer), SUBJECTS.get(cut.state, pointer.subject)
        row = ReferenceRow(
            cross_reference=reference.code,
            heading=term,
            kind=pointer.kind,
            subject=target.code,
            subject_heading=target.heading,
            item=str(reference.serial),
        )
        rows.append(row)
    return sorted(
        rows, key=lambda r: (by_subject(r.heading), r.kind, by_subject(r.subject_heading))
    )


REPORTS = [
    Report(
        "book-28",
        "Series and subject headings",
        Options,
        HeadingRow,
        headings,
        aliases=("headings",),
        group="kind",
    ),
    Report(
        "book-29",
        "Subject cross-references",
        Options,
        ReferenceRow,
        cross_references,
        aliases=("cross-references",),
    ),
]
