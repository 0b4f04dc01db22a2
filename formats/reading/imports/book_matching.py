"""Matching an entry to an existing book, so that importing again creates no duplicates."""

from collections import defaultdict, deque
from collections.abc import Container, Iterator

from stackroom.domain.books.finding import books_titled, books_with_control_number, books_with_isbn
from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.records import BOOKS, Book, Description
from stackroom.domain.core.filing import name_key, title_key
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports.entries import Values
from stackroom.formats.reading.imports.likeness import (
    is_another_name,
    is_another_title,
    share_a_stem,
)

_MANY_COPIES = 20
_IDENTIFYING = ("control_number", "title", "isbn", "author", "year", "edition")


class Alike:
    """The books that an entry matches."""

    def __init__(self, state: State, books: list[Book]) -> None:
        self._state = state
        self._serials: deque[int] = deque()
        # One book for each description.
        firsts: dict[int, Book] = {}
        for book in books:
            self._serials.append(book.serial)
            firsts.setdefault(book.work, book)
        self.titles = list(firsts.values())

    def copies(self, but: Container[int]) -> Iterator[Book]:
        while self._serials and self._serials[0] in but:
            self._serials.popleft()
        return (BOOKS.get(self._state, serial) for serial in self._serials if serial not in but)

    def refreshed(self) -> "Alike":
        self.titles = [BOOKS.get(self._state, book.serial) for book in self.titles]
        return self


class Matcher:
    def __init__(self, state: State) -> None:
        self._state = state
        # By short title, then whole title and author. Each short title is looked up only once.
        self._titled: dict[str, defaultdict[tuple[str, str], list[int]]] = {}
        # A title with many copies is looked up only once too, or its import would be quadratic.
        self._large: dict[tuple[object, ...], Alike] = {}

    def alike(self, values: Values) -> Alike:
        key = tuple(map(values.get, _IDENTIFYING))
        if key in self._large:
            return self._large[key].refreshed()
        books = self._books_like(values)
        alike = Alike(self._state, books)
        if len(books) >= _MANY_COPIES:
            self._large[key] = alike
        return alike

    def _books_like(self, values: Values) -> list[Book]:
        """The copies of this title: by control number, else ISBN, else title and author."""
        number, title = values.get("control_number"), values.get("title")
        if number:
            numbered = books_with_control_number(self._state, number)
            if found := [book for book in numbered if not is_another(book.description, values)]:
                return found
        if not title:
            return []
        if isbn := values.get("isbn"):
            found = [
                book
                for book in books_with_isbn(self._state, isbn)
                if not (number and book.description.control_number)
                and (_short(book.label) == _short(title) or _same_author(book.description, values))
            ]
            if found:
                return found
        if number:
            return []
        named = (BOOKS.get(self._state, each) for each in self._named(title, values.get("author")))
        return [book for book in named if not any(_disagreements(book.description, values))]

    def note_added(self, book: Book, alike: Alike) -> None:
        if book.serial == book.work:
            alike.titles.append(book)
        if self._titled and (titled := self._titled.get(_short(book.label))):
            titled[_key(book.label, book.description.author)].append(book.serial)

    def _named(self, title: str, author: str | None) -> list[int]:
        if _short(title) not in self._titled:
            titled = self._titled[_short(title)] = defaultdict(list)
            for book in books_titled(self._state, title):
                titled[_key(book.label, book.description.author)].append(book.serial)
        return self._titled[_short(title)][_key(title, author)]


def _short(title: str) -> str:
    return title_key(title.partition(":")[0]) or title


def _key(title: str, author: str | None) -> tuple[str, str]:
    return title_key(title) or title, name_key(author or "")


def _same_author(held: Description, values: Values) -> bool:
    author = values.get("author")
    return bool(held.author and author and name_key(held.author) == name_key(author))


def _disagreements(held: Description, values: Values) -> list[bool]:
    """For each identifying field that both have, whether they differ in it."""
    pairs: list[tuple[object, object]] = [
        (held.year, values.get("year")),
        (held.edition, values.get("edition")),
        (isbn_key(held.isbn or ""), isbn_key(values.get("isbn") or "")),
    ]
    return [ours != theirs for ours, theirs in pairs if ours and theirs]


def is_plainly_another(held: Description, values: Values) -> bool:
    """Whether to warn that these values overwrite a different book."""
    if held.isbn and isbn_key(held.isbn) == isbn_key(values.get("isbn") or ""):
        return False
    if _same_author(held, values) and share_a_stem(held.title, values["title"]):
        return False
    author = values.get("author")
    by_another = bool(held.author and author and is_another_name(held.author, author))
    return is_another_title(held.title, values["title"]) or (
        by_another and is_another(held, values)
    )


def is_another(held: Description, values: Values) -> bool:
    """Two systems may each have a record no. 1. One book's title may also have been corrected."""
    if _short(held.title) == _short(values.get("title") or held.title):
        return False
    if held.author and values.get("author"):
        same_isbn = held.isbn and isbn_key(held.isbn) == isbn_key(values.get("isbn") or "")
        return not (same_isbn or _same_author(held, values))
    differences = _disagreements(held, values)
    return bool(differences) and all(differences)
