"""The catalogue on a report's date, with the headings and sort keys that listings need."""

from functools import cached_property
from typing import TypeAlias

from stackroom.domain.books.records import SERIES, SUBJECTS, Book, Heading, catalogued_books
from stackroom.domain.circulation.records import ASIDE
from stackroom.domain.core.filing import name_key, natural, title_key
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE, Person

Key: TypeAlias = tuple[str, ...]


class Catalogue:
    def __init__(self, state: State) -> None:
        self.state = state

    @cached_property
    def books(self) -> list[Book]:
        """The copies."""
        return [book for book in self._records if book.copy.exists]

    @cached_property
    def entries(self) -> list[Book]:
        """The copies, and the titles that have none."""
        held = {book.work for book in self.books}
        return [book for book in self._records if book.copy.exists or book.work not in held]

    @cached_property
    def _records(self) -> list[Book]:
        """By accession number. Sorting is stable, so that settles every listing's ties."""
        return sorted(catalogued_books(self.state), key=lambda book: natural(book.code))

    @cached_property
    def subjects(self) -> dict[int, Heading]:
        return self._headings(SUBJECTS)

    @cached_property
    def series(self) -> dict[int, Heading]:
        return self._headings(SERIES)

    @cached_property
    def _lost(self) -> set[int]:
        return {serial for serial, aside in self.state.scan(ASIDE) if aside.place == "lost"}

    def _headings(self, register: Register[Heading]) -> dict[int, Heading]:
        return {heading.serial: heading for heading in register.all(self.state)}

    def status(self, book: Book) -> str:
        """A copy that a borrower has lost is lost, whatever its record says."""
        return "lost" if book.serial in self._lost else book.copy.status

    def requester(self, book: Book) -> str | None:
        """The name of the person, or else the department, that it was bought for."""
        person = self.requesting_person(book)
        return person.name if person else book.copy.department

    def requesting_person(self, book: Book) -> Person | None:
        copy = book.copy
        if copy.requester is None or (copy.status == "departmental" and copy.department):
            return None
        return PEOPLE.get(self.state, copy.requester)

    def subjects_of(self, book: Book) -> list[str]:
        return [SUBJECTS.get(self.state, serial).heading for serial in book.description.subjects]

    def series_of(self, book: Book) -> list[str]:
        return [
            ", ".join(filter(None, (SERIES.get(self.state, x.series).heading, x.numbering)))
            for x in book.description.series
        ]


def by_title(book: Book) -> str:
    return title_key(book.description.title, book.description.non_filing)


def by_author(book: Book) -> Key:
    """A sort key: by author, then by title. A book with no author files under its title."""
    title = by_title(book)
    return title_key(book.description.author or "") or title, title


def by_subject(heading: str) -> str:
    """A subject's subdivisions stay with it: `Air--Analysis` comes before `Air compressors`."""
    return "\x01".join(map(name_key, heading.split("--")))
