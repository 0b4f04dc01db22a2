"""Which entries answer a query, and how well."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.core.fields import Text
from stackroom.domain.core.state import Value
from stackroom.projections.search import terms
from stackroom.projections.search.index import WordIndex

# What a word is worth in each field. One that is only the start of a word is worth a third.
WEIGHTS = {
    terms.TITLE: 12.0,
    terms.AUTHOR: 12.0,
    terms.ADDED_TITLE: 9.0,
    terms.ADDED_AUTHOR: 9.0,
    terms.SUBJECT: 8.0,
    terms.SERIES: 6.0,
    terms.OTHER: 5.0,
}
BY_NUMBER = 1000.0
SHORTEST_STEM = 3
# Not asked for when there are other words: few remember them rightly.
SMALL_WORDS = frozenset({"a", "an", "and", "for", "in", "of", "on", "the", "to"})

Scores = dict[int, float]


class Query(Value):
    """Everything given must match."""

    words: Text | None = None
    author: Text | None = None
    title: Text | None = None
    subject: Text | None = None
    isbn: Text | None = None
    call_number: Text | None = None


@dataclass(frozen=True)
class Ranking:
    index: WordIndex
    position: int
    day: int

    def best_first(self, query: Query) -> list[tuple[float, int, int, int]]:
        """A sort key for each hit, which ends with its serial. Shorter titles settle ties."""
        scores, entries = _in_all(self._conditions(query)), self.index.entries
        return [
            (-scores[number], (entry := entries[number]).title_words, entry.group, entry.serial)
            for number in self.index.current(scores, self.position, self.day)
        ]

    def _conditions(self, query: Query) -> Iterator[Scores]:
        if query.isbn:
            yield self._exactly(terms.STANDARD_NUMBER + isbn_key(query.isbn))
        if query.call_number:
            yield self._on_shelves(query.call_number)
        if query.author:
            yield self._all_words(query.author, terms.AUTHOR + terms.ADDED_AUTHOR)
        if query.title:
            yield self._all_words(query.title, terms.TITLE + terms.ADDED_TITLE + terms.SERIES)
        if query.subject:
            yield self._all_words(query.subject, terms.SUBJECT)
        if query.words:
            yield self._all_words(query.words, "".join(WEIGHTS)) | self._as_number(query.words)

    def _as_number(self, text: str) -> Scores:
        """What is typed into the one box may be a call number, an ISBN or a barcode."""
        if not any(map(str.isdigit, text)):
            return {}
        shelved = {} if text.isdigit() else self._on_shelves(text)
        standard = self._exactly(terms.STANDARD_NUMBER + isbn_key(text))
        return shelved | standard | self._exactly(terms.CODE + text.casefold())

    def _exactly(self, term: str) -> Scores:
        return dict.fromkeys(self.index.under(term), 2 * BY_NUMBER)

    def _on_shelves(self, start: str) -> Scores:
        """Scores fall along the shelf, by so little that they only settle ties."""
        key = shelf_key(start)
        found = self.index.beginning(terms.CALL_NUMBER + key) if key else ()
        return {
            number: BY_NUMBER - place * 1e-7
            for place, term in enumerate(found)
            for number in self.index.under(term)
        }

    def _all_words(self, text: str, fields: str) -> Scores:
        asked = list(dict.fromkeys(terms.asked_words(text)))
        telling = [word for word in asked if word not in SMALL_WORDS] or asked
        return _in_all(self._word(word, fields) for word in telling)

    def _word(self, word: str, fields: str) -> Scores:
        """Each entry that has it, with its worth at the best place."""
        places = sorted(place for field in fields for place in self._places(word, field))
        scores: Scores = {}
        for worth, field, found in places:
            numbers = {number for term in found for number in self.index.under(term)}
            if field in (terms.SUBJECT, terms.SERIES):
                numbers = self._books_under(numbers)
            scores |= dict.fromkeys(numbers, worth)
        return scores

    def _places(self, word: str, field: str) -> Iterator[tuple[float, str, list[str]]]:
        yield WEIGHTS[field], field, [field + word]
        if len(word) >= SHORTEST_STEM and not word.isdigit():
            singular_or_plural = word[:-1] if word.endswith("s") else f"{word}s"
            yield WEIGHTS[field] - 0.5, field, [field + singular_or_plural]
            longer = [term for term in self.index.beginning(field + word) if term != field + word]
            yield WEIGHTS[field] / 3, field, longer

    def _books_under(self, headings: Iterable[int]) -> set[int]:
        index = self.index
        books: set[int] = set()
        for number in index.current(headings, self.position, self.day):
            books.update(index.under(f"{terms.HEADING}{index.entries[number].group}"))
        return books


def _in_all(conditions: Iterable[Scores]) -> Scores:
    total: Scores | None = None
    for scores in conditions:
        total = (
            scores if total is None else {n: total[n] + scores[n] for n in total.keys() & scores}
        )
        if not total:
            break
    return total or {}
