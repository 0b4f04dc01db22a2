"""What happens to a book's record."""

from stackroom.domain.books.annotations import Edits
from stackroom.domain.books.records import Copy, Description, SeriesRef, SubjectRef
from stackroom.domain.core.fields import BookRef, PersonRef
from stackroom.domain.core.messages import Event, Names


class BookAdded(Event):
    name = "AddBook"
    book: BookRef
    accession: str
    description: Description
    copy: Copy
    copy_of: BookRef | None = None
    marc: str | None = None
    edits: Edits | None = None

    def sentence(self, names: Names) -> str:
        if not self.copy.exists:
            return f"Added {names(self.book)} to the catalogue, as a title with no copy."
        further = f", as copy {self.copy.copy_number}" if self.copy_of else ""
        return f"Added {names(self.book)} to the catalogue{further}."

    def copied(self) -> object:
        return self.copy_of and (self.copy_of, self.description)


class Releasing(Event, kw_only=True):
    """Names the records that a book stops using, so that none is deleted on an earlier day."""

    former_subjects: tuple[SubjectRef, ...] = ()
    former_series: tuple[SeriesRef, ...] = ()
    former_requester: PersonRef | None = None


class BookChanged(Releasing):
    """Holds the whole of each part that changed, and None for a part that did not."""

    name = "ChangeBook"
    book: BookRef
    changed: tuple[str, ...]
    description: Description | None = None
    copy: Copy | None = None
    other_copies: tuple[BookRef, ...] = ()
    marc: str | None = None  # Its new value, if it is among those changed.
    edits: Edits | None = None

    def sentence(self, names: Names) -> str:
        if not self.changed:
            return f"Confirmed the record of {names(self.book)}."
        *others, last = (_FIELD_LABELS.get(name, name.replace("_", " ")) for name in self.changed)
        listed = f"{', '.join(others)} and {last}" if others else last
        return f"Changed the {listed} of {names(self.book)}."

    def copied(self) -> object:
        return self.description, self.other_copies, self.edits


_FIELD_LABELS = {
    "isbn": "ISBN",
    "other_isbns": "other ISBNs",
    "lccn": "LCCN",
    "marc": "MARC record",
    "non_filing": "non-filing count",
    "reference": "reference flag",
    "expendable": "expendable flag",
    "ordered": "date ordered",
    "received": "date received",
}


class CopyMoved(Releasing):
    name = "MoveCopy"
    book: BookRef
    description: Description
    copy_of: BookRef | None  # The first copy with that description, unless it now stands alone.
    copy_number: int
    edits: Edits | None = None  # If it stands alone, it has no MARC record to annotate it.

    def sentence(self, names: Names) -> str:
        if self.copy_of is None:
            return f"Gave {names(self.book)} a description of its own."
        return f"Made {names(self.book)} copy {self.copy_number} of that title."

    def copied(self) -> object:
        return self.copy_of, self.description, self.edits


class BookDeleted(Releasing):
    name = "DeleteBook"
    book: BookRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.book)} from the catalogue."
