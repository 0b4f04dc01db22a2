"""Choosing a part of the shelves: a range of call numbers, a collection, or both."""

from collections.abc import Callable
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.records import Book
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Text
from stackroom.domain.core.messages import Refusal
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.declaration import Options

First = Annotated[Text, Meta(description="The first call number of the range, or its beginning.")]
Last = Annotated[
    Text,
    Meta(description="The last call number of the range, or its beginning: QC takes in all of QC."),
]
OnlyCollection = Annotated[Code, Meta(description="Only the books of this collection.")]


class Shelves(Options):
    first: First | None = None
    last: Last | None = None
    collection: OnlyCollection | None = None

    def bounds(self) -> tuple[str, str]:
        """The first shelf key, and the start of the last. An open end is empty."""
        first, last = shelf_key(self.first), shelf_key(self.last)
        if last and first[: len(last)] > last:
            raise Refusal(
                "invalid",
                f"{self.first} is shelved after {self.last}; "
                f"swap {wording.field('first')} and {wording.field('last')}",
            )
        return first, last

    def selector(self, catalogue: Catalogue) -> Callable[[Book], bool]:
        """A test of whether a book belongs on these shelves."""
        first, last = self.bounds()
        self._check_collection(catalogue)

        def belongs(book: Book) -> bool:
            if self.collection not in (None, book.copy.collection):
                return False
            if not (first or last):
                return True
            key = shelf_key(book.copy.call_number)
            return bool(key) and first <= key and key[: len(last)] <= last

        return belongs

    def _check_collection(self, catalogue: Catalogue) -> None:
        """A misspelt collection would otherwise look like one in perfect order."""
        known = {book.copy.collection for book in catalogue.books}
        if self.collection and self.collection not in known:
            others = ", ".join(sorted(filter(None, known))) or "none"
            message = f"no book is in the collection {self.collection}; the library has {others}"
            raise Refusal("invalid", message)
