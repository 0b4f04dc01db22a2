"""What a record is found under. A term is a field's mark followed by a word or a number."""

import re
from collections.abc import Iterable

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.records import Book
from stackroom.domain.core.filing import words
from stackroom.domain.journals.records import Journal

TITLE, ADDED_TITLE, AUTHOR, ADDED_AUTHOR, SUBJECT, SERIES, OTHER = "tTaAseo"
STANDARD_NUMBER, CODE, CALL_NUMBER = "inc"
# A book is under the serials of its headings, and they under their words, so that rewording a
# heading touches no book.
HEADING = "#"

# Thai, Lao, Chinese and Japanese leave no spaces, so they are found by pairs of characters.
_UNSPACED = re.compile("([\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]+)")
_APOSTROPHE = re.compile("['’]")


def asked_words(text: str) -> list[str]:
    if text.isascii():
        return words(text)
    found = []
    for word in _UNSPACED.sub(r" \1 ", " ".join(words(text))).split():
        unspaced = len(word) > 1 and _UNSPACED.match(word)
        found += [word[at : at + 2] for at in range(len(word) - 1)] if unspaced else [word]
    return found


def word_terms(field: str, *texts: str | None) -> list[str]:
    text = " ".join(filter(None, texts))
    found = asked_words(text)
    if _APOSTROPHE.search(text):  # L'atome is also under atome.
        found += asked_words(_APOSTROPHE.sub(" ", text))
    if not text.isascii():
        found += "".join(_UNSPACED.findall(" ".join(found)))
    return [field + word for word in found]


def book_terms(book: Book) -> Iterable[str]:
    about, copy = book.description, book.copy
    imprint = about.publisher, about.place, str(about.year or ""), about.responsibility
    return {
        *word_terms(TITLE, about.title),
        *word_terms(ADDED_TITLE, *about.added_titles),
        *word_terms(AUTHOR, about.author),
        *word_terms(ADDED_AUTHOR, *about.added_authors),
        *word_terms(OTHER, *imprint, *about.notes),
        *(f"{HEADING}{serial}" for serial in about.subjects),
        *(f"{HEADING}{each.series}" for each in about.series),
        *(STANDARD_NUMBER + isbn_key(isbn) for isbn in about.isbns),
        *(CODE + code.casefold() for code in (book.code, copy.barcode, about.lccn) if code),
        *([CALL_NUMBER + shelf_key(copy.call_number)] if copy.call_number else []),
    }


def journal_terms(journal: Journal) -> Iterable[str]:
    about = journal.details
    return {
        *word_terms(TITLE, about.title),
        *word_terms(ADDED_TITLE, about.short_title, about.translation_of, *about.former_titles),
        *word_terms(AUTHOR, about.institution),
        *(f"{HEADING}{serial}" for serial in about.subjects),
        *(STANDARD_NUMBER + isbn_key(issn) for issn in journal.issns),
        *([CALL_NUMBER + shelf_key(about.class_number)] if about.class_number else []),
        CODE + journal.code.casefold(),
    }
