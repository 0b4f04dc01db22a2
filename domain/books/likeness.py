"""Warnings from comparing a new book with those that the library holds."""

from stackroom.domain.books.finding import books_like
from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.records import BOOKS, Book, Description, NewBook
from stackroom.domain.core import wording
from stackroom.domain.core.filing import title_key, words
from stackroom.domain.core.state import State

# A title such as "Annual report" may have thousands of records, too many to read at each addition.
MOST_COMPARED = 20


def likely_double(state: State, new: NewBook) -> str | None:
    for held in books_like(state, new.description, MOST_COMPARED):
        if shared := in_common(new, held):
            return (
                f"book {new.accession} has the same {shared} as {BOOKS.describe(held)}; "
                f"if it is another copy of that, use {wording.command('MergeTitles')}"
            )
    return None


def in_common(one: Book | NewBook, other: Book) -> str | None:
    """What makes two books look like copies of one title: "ISBN", "title", or else None."""
    is_other_volume = _differ(one.copy.volume, other.copy.volume)
    return None if is_other_volume else _shared(one.description, other.description)


def _shared(one: Description, other: Description) -> str | None:
    """What makes two descriptions look like one book, unless something tells them apart."""
    if one.isbns and other.isbns:
        is_shared = set(map(isbn_key, one.isbns)) & set(map(isbn_key, other.isbns))
        return "ISBN" if is_shared else None
    surnames = [each.author and each.author.partition(",")[0] for each in (one, other)]
    titles = [title_key(each.title) for each in (one, other)]
    is_distinct = (
        _differ(*surnames)
        or _differ(one.year, other.year)
        or _differ(one.edition, other.edition)
        or _differ(one.series, other.series)
        or not max(titles).startswith(min(titles))  # One may lack the subtitle.
        or title_key(one.title.partition(":")[0]) != title_key(other.title.partition(":")[0])
    )
    return None if is_distinct else "title"


def _differ(one: object, other: object) -> bool:
    """A value that only one record has does not tell them apart."""
    return bool(one and other) and words(str(one)) != words(str(other))


def unlike_its_original(new: NewBook, original: Book) -> str | None:
    if original.copy.reference and new.copy.status == "library" and not new.copy.reference:
        return (
            f"{BOOKS.describe(original)} is for reference only, but book {new.accession} can be "
            f"lent; to keep it in the library too, set {wording.field('reference')} "
            f"with {wording.command('ChangeBook')}"
        )
    return None
