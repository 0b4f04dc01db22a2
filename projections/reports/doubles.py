"""Records that were probably entered twice."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Annotated, Literal, TypeAlias

from msgspec import Meta

from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.likeness import MOST_COMPARED, in_common
from stackroom.domain.books.records import SUBJECTS, Book
from stackroom.domain.core.filing import natural, title_key, words
from stackroom.domain.core.registers import R, Record
from stackroom.domain.core.state import State
from stackroom.domain.doubles import name_keys
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

Pair: TypeAlias = tuple[Record, Record, str]  # The earlier record, the later, and what they share.


class DoublesOptions(Options):
    among: Annotated[
        Literal["people", "titles", "subjects", "suppliers"],
        Meta(description="Which records to compare."),
    ] = "people"


class DoubleRow(Row):
    first: str
    first_record: str
    second: str
    second_record: str
    same: str


def likely_doubles(cut: Cut, options: DoublesOptions) -> Iterator[DoubleRow]:
    """Pairs of records that look like one person, title, subject or supplier entered twice.

    A title is given by the accession number of one of its copies.
    """
    pairs = _FINDERS[options.among](cut.state)
    for first, second, same in sorted(
        pairs, key=lambda pair: (title_key(pair[0].label), natural(pair[1].code))
    ):
        yield DoubleRow(
            first=first.code,
            first_record=first.label,
            second=second.code,
            second_record=second.label,
            same=same,
        )


def _candidates(
    keyed: Iterable[tuple[R, Iterable[tuple[str, Hashable]]]],
) -> Iterator[tuple[R, list[tuple[R, str]]]]:
    """Each record, with the earlier ones that share a key with it and the name of that key."""
    earlier: defaultdict[tuple[str, Hashable], list[R]] = defaultdict(list)
    for record, keys in sorted(keyed, key=lambda each: each[0].serial):
        distinct = dict.fromkeys(keys)
        yield record, [(held, key[0]) for key in distinct for held in earlier[key][:MOST_COMPARED]]
        for key in distinct:
            earlier[key].append(record)


def _namesakes(keyed: Iterable[tuple[R, Iterable[tuple[str, Hashable]]]]) -> Iterator[Pair]:
    for record, alike in _candidates(keyed):
        for held, same in alike[:1]:
            yield held, record, same


def _people(state: State) -> Iterator[Pair]:
    return _namesakes((x, name_keys(PEOPLE, x.name, x.email).items()) for x in PEOPLE.all(state))


def _suppliers(state: State) -> Iterator[Pair]:
    return _namesakes(
        (each, name_keys(SUPPLIERS, each.label, each.details.email).items())
        for each in SUPPLIERS.all(state)
    )


def _subjects(state: State) -> Iterator[Pair]:
    return _namesakes((x, [("heading", tuple(words(x.heading)))]) for x in SUBJECTS.all(state))


def _titles(state: State) -> Iterator[Pair]:
    books = sorted(Catalogue(state).entries, key=lambda book: -book.serial)
    first_copies = {book.work: book for book in books}.values()
    for book, alike in _candidates((book, _title_keys(book)) for book in first_copies):
        for held, _ in alike:
            if same := in_common(book, held):
                yield held, book, same
                break


def _title_keys(book: Book) -> Iterator[tuple[str, Hashable]]:
    yield from (("ISBN", isbn_key(isbn)) for isbn in book.description.isbns)
    yield "title", title_key(book.description.title.partition(":")[0])


_FINDERS = {"people": _people, "titles": _titles, "subjects": _subjects, "suppliers": _suppliers}

REPORTS = [
    Report(
        "likely-doubles",
        "Likely doubles",
        DoublesOptions,
        DoubleRow,
        likely_doubles,
        "--among titles",
    )
]
