"""A book: one copy, known by its accession number. And the headings that books are filed under."""

from decimal import Decimal
from typing import Annotated, Literal

from stackroom.domain.core.fields import BookRef, Day, Money, PersonRef, serial_of
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State, Table, Tables, Value

SubjectRef = Annotated[int, serial_of("subject")]
SeriesRef = Annotated[int, serial_of("series")]
CrossReferenceRef = Annotated[int, serial_of("cross-reference")]

Status = Literal["library", "desk", "departmental", "surplus", "lost", "no-copy"]
ReferenceKind = Literal["see", "see-also"]


class InSeries(Value):
    series: SeriesRef
    numbering: str | None = None


class Description(Value):
    """What the copies of a title share. Its longer parts are kept apart: see `annotations`."""

    title: str
    author: str | None = None
    isbn: str | None = None
    lccn: str | None = None
    publisher: str | None = None
    year: int | None = None
    place: str | None = None
    edition: str | None = None
    pages: str | None = None
    responsibility: str | None = None
    non_filing: int | None = None
    added_authors: tuple[str, ...] = ()
    added_titles: tuple[str, ...] = ()
    subjects: tuple[SubjectRef, ...] = ()
    series: tuple[InSeries, ...] = ()
    notes: tuple[str, ...] = ()
    other_isbns: tuple[str, ...] = ()
    control_number: str | None = None

    @property
    def isbns(self) -> tuple[str, ...]:
        return (self.isbn, *self.other_isbns) if self.isbn else self.other_isbns


class Copy(Value):
    """What belongs to one copy alone."""

    call_number: str | None = None
    loan_class: str | None = None
    barcode: str | None = None
    collection: str | None = None
    reference: bool = False
    status: Status = "library"
    material: str | None = None
    volume: str | None = None
    copy_number: int = 1
    requester: PersonRef | None = None
    department: str | None = None
    ordered: Day | None = None
    received: Day | None = None
    price: Money | None = None
    discount: Decimal | None = None
    cost_code: str | None = None
    transmittal_letter: str | None = None
    expendable: bool = False
    copy_note: str | None = None
    staff_note: str | None = None

    @property
    def exists(self) -> bool:
        """False in a record that stands for the title alone, as an e-book's does."""
        return self.status != "no-copy"

    @property
    def keeper(self) -> int | None:
        """The person at whose desk it is."""
        return self.requester if self.status == "desk" else None


class NewBook(Value):
    """A copy as an event brings it into the catalogue."""

    book: BookRef
    accession: str
    description: Description
    copy: Copy
    copy_of: BookRef | None = None  # The first copy with this description, if this is not it.


class Book(Record):
    work: int  # The serial of the first copy with this description, even once that is deleted.
    description: Description
    copy: Copy
    moved: Day | None = None  # When it last left one description for another.

    @property
    def label(self) -> str:
        return self.description.title


class Heading(Record):
    heading: str

    @property
    def label(self) -> str:
        return self.heading


class Pointer(Value):
    """Sends a reader from a term to a subject."""

    heading: str
    kind: ReferenceKind
    subject: SubjectRef
    from_subject: SubjectRef | None = None  # Where the term is a subject, whose changes it follows.


class CrossReference(Record):
    pointer: Pointer

    @property
    def label(self) -> str:
        return self.pointer.heading


BOOKS = Register("book", Book, "AddBook", field="accession")
SUBJECTS = Register("subject", Heading, "AddSubject")
SERIES = Register("series", Heading, "AddSeries")
CROSS_REFERENCES = Register("cross-reference", CrossReference, "AddCrossReference")

BARCODES = Table("book.barcode", str, int, story=1)
# By book. A deleted book that is not here was given no reason.
WITHDRAWAL_REASONS = Table("book.withdrawal", int, str)
# By work and serial: every copy after the first that has ever shared a description.
FURTHER_COPIES = Table("book.copy", tuple[int, int], bool)
# The copies after the first, with the highest copy number first; see `finding.copy_number_key`.
COPY_NUMBERS = Table("book.copy-number", tuple[int, str, int, int], bool, dated=False)
# By work, and apart from the book, so that lending one does not read it. See `stored_marc`.
MARC = Table("book.marc", int, bytes)
# By work: the day of the last change to its description.
REDESCRIBED = Table("book.redescribed", int, Day, dated=False)
# How many books bear each subject or series, or are at each person's desk.
USES = Table("book.uses", int, int, dated=False)
# The kind of record, by block of positions, position and serial, of each addition, change or
# deletion: for the search index, which is made outside the projections, to catch up from.
REVISIONS = Table("book.revision", tuple[int, int, int], str, packed=True, role="lasting")
_BLOCK = 256
# The records under each term; see `finding`. Most terms have one or none, and reading one row is
# several times quicker than a scan. So the first is kept by term, or 0 if it has been taken out,
# and any others by term and serial.
TERMS = Table("book.term", str, int, dated=False)
SHARED_TERMS = Table("book.shared-term", tuple[str, int], bool, dated=False)
# Books that stand for a loose issue, so that it can be lent. No listing or search shows them.
UNCATALOGUED = Table("book.uncatalogued", int, bool)


def catalogued_books(state: State) -> list[Book]:
    """With the records of titles that have no copy. To count copies, test `copy.exists`."""
    left_out = {serial for serial, _ in state.scan(UNCATALOGUED)}
    return [book for book in BOOKS.all(state) if book.serial not in left_out]


def note_revision(tables: Tables, kind: str, serial: int) -> None:
    tables.put(REVISIONS, (tables.position // _BLOCK, tables.position, serial), kind)


def file_under(tables: Tables, term: str, serial: int) -> None:
    first = tables.get(TERMS, term)
    tables.put(TERMS, term, first or serial)  # Even if it stays the same, since it was read.
    if first:
        tables.put(SHARED_TERMS, (term, serial), True)


def unfile_from(tables: Tables, term: str, serial: int) -> None:
    first = tables.get(TERMS, term) or 0
    tables.put(TERMS, term, 0 if first == serial else first)
    tables.delete(SHARED_TERMS, (term, serial))


def filed_under(state: State, term: str, limit: int | None = None) -> list[int]:
    """The serials, from the lowest."""
    first = state.get(TERMS, term)
    if first is None:
        return []
    others = [serial for (_, serial), _ in state.scan(SHARED_TERMS, term, limit=limit)]
    return sorted({first, *others} - {0})[:limit]


def revisions_after(state: State, position: int) -> list[tuple[tuple[int, int], str]]:
    """Each as ((position, serial), kind), in log order."""
    found = state.scan(REVISIONS, since=position // _BLOCK)
    return [((at, serial), kind) for (_, at, serial), kind in found if at > position]
