"""A book: one copy on the shelf, known by its accession number."""

from stackroom.domain.registers import Record, Register
from stackroom.domain.state import Value


class Description(Value):
    """What the copies of a title share."""

    title: str
    author: str | None = None
    isbn: str | None = None
    lccn: str | None = None
    publisher: str | None = None
    year: int | None = None


class Copy(Value):
    """What belongs to one copy alone."""

    call_number: str | None = None
    loan_class: str | None = None
    barcode: str | None = None
    collection: str | None = None
    reference: bool = False


class Book(Record):
    work: int  # The serial of the first copy with this description.
    description: Description
    copy: Copy

    @property
    def label(self) -> str:
        return self.description.title


BOOKS = Register("book", Book, "AddBook", field="accession")
