"""The records of one kind that a code, a name or part of a name could mean."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from operator import itemgetter
from typing import Literal, NamedTuple, TypeAlias, get_args

import msgspec

from stackroom.domain.books.finding import copies_of, heading_named, scanned_book
from stackroom.domain.books.records import BOOKS, SERIES, SUBJECTS, Book
from stackroom.domain.circulation.interlibrary_records import InterlibraryLoan
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import words
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State
from stackroom.domain.journals.payment_records import Payment
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.orders.charge_records import Voucher
from stackroom.domain.orders.records import Fund, Order, Request
from stackroom.domain.people.finding import card_number
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.suppliers.records import SUPPLIERS, Supplier
from stackroom.projections.engine.read_cache import ReadCache
from stackroom.projections.engine.row_cache import for_each
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing
from stackroom.projections.record_page import LONGEST_CODE, register_of
from stackroom.projections.search.hits import availability
from stackroom.store.log.chain import Generation

# What the text is of the record, best first: its code, its whole name, whole words of its name,
# or anything less.
Fit: TypeAlias = Literal["code", "name", "words", "part"]

# Beyond this many, headings are found through the books that have them.
HEADINGS_READ = 20_000
BOOKS_READ = 40
_SEARCHED_BY = {BOOKS.kind: "words", SUBJECTS.kind: "subject", SERIES.kind: "title"}
_FITS = get_args(Fit)
_HEADINGS = {SUBJECTS.kind: SUBJECTS, SERIES.kind: SERIES}


class Match(msgspec.Struct, frozen=True):
    code: str
    name: str
    detail: str  # What tells it from others of the same name.
    fit: Fit
    work: str | None = None  # For a book, a value that all the copies of its title share.


class _Named(NamedTuple):
    """What a record is matched by."""

    serial: int
    name: str
    words: list[str]  # Of its name.
    text: str  # Those and the words of its other names, with a space on both sides of each.


def find(
    read: Callable[..., list[Match]],
    search: Callable[..., Listing],
    cache: ReadCache,
    kind: str,
    text: str,
    limit: int,
) -> list[Match]:
    """The best `limit` matches. The record whose code is `text` is the only match for it.

    `read` runs a function at the cut that is asked for, and `search` is `Library.search` there.
    """
    if limit < 1:
        raise UsageError(f"limit must be at least 1, not {limit}")
    look = partial(
        _matches, cache=cache, register=register_of(kind), text=text.strip(), limit=limit
    )
    try:
        return read(partial(look, books=None))
    except _NeedsBooks:  # The catalogue is searched only now, since a scan never needs it.
        return read(partial(look, books=_searched(search, _SEARCHED_BY[kind], text)))


class _NeedsBooks(Exception):
    """The candidates cannot be listed without searching the catalogue."""


def _searched(search: Callable[..., Listing], field: str, text: str) -> list[str]:
    try:
        rows = search(**{field: text}, limit=BOOKS_READ).rows
    except UsageError:  # A text that is no query matches no book.
        return []
    return [row["accession"] for row in rows if row["accession"]]


def _matches(
    snapshot: Snapshot,
    cache: ReadCache,
    register: Register[Record],
    text: str,
    books: list[str] | None,
    limit: int,
    known: Generation,
    day: Day,
) -> list[Match]:
    kind, wanted = register.kind, words(text)
    with snapshot.state(known, day) as state:
        if coded := _coded(state, register, text):
            return [_match(state, coded, "code", day)]

        def list_them() -> tuple[list[_Named], bool]:
            return _listed(cache.rows.over(state, snapshot, known, day), register)

        listed, is_whole = cache.get(
            snapshot, known, day, register.records, list_them, itemgetter(0)
        )
        for word in wanted:
            listed = [each for each in listed if word in each.text]
        if not is_whole:
            further = _named(state, _through_books(state, snapshot.tables, register, text, books))
            listed = list({each.serial: each for each in (*listed, *further)}.values())
        fitting = [(fit, each) for each in listed if (fit := _fit(kind, each, wanted))]
        if kind != BOOKS.kind:  # The catalogue has ranked those.
            fitting.sort(key=lambda pair: _place(pair[1].name, text))
        fitting.sort(key=lambda pair: _FITS.index(pair[0]))
        return [
            _match(state, register.get(state, x.serial), fit, day) for fit, x in fitting[:limit]
        ]


def next_code(snapshot: Snapshot, kind: str) -> str:
    register, present = register_of(kind), snapshot.tables
    number = register.highest_number(present) + 1
    # A book's number must not be another's barcode.
    while _coded(present, register, str(number)):
        number += 1
    return str(number)


def _place(name: str, text: str) -> tuple[bool, str]:
    """Names that begin with the text come first."""
    return not name.casefold().startswith(text.casefold()), name.casefold()


def _coded(state: State, register: Register[Record], text: str) -> Record | None:
    if not text.isprintable() or not 0 < len(text.encode()) <= 2 * LONGEST_CODE:
        return None
    if register.kind == BOOKS.kind:
        return scanned_book(state, text)
    return register.lookup(state, card_number(state, text) if register.kind == "person" else text)


def _listed(state: State, register: Register[Record]) -> tuple[list[_Named], bool]:
    """The records that are read through, and whether those are all that there are."""
    if register.kind == BOOKS.kind:
        return [], False
    most = HEADINGS_READ if register.kind in _HEADINGS else None
    rows = state.scan(register.records, limit=most)
    return _named(state, (record for _, record in rows)), len(rows) != most


def _through_books(
    state: State, present: State, register: Register[Record], text: str, books: list[str] | None
) -> Iterator[Record]:
    headings = _HEADINGS.get(register.kind)
    # Only the present tables can find a heading by its wording.
    if headings and (named := heading_named(present, headings, text)):
        yield from filter(None, [headings.ever(state, named.serial)])
    for book in _books(state, books):
        if headings:
            series = (each.series for each in book.description.series)
            serials = book.description.subjects if headings is SUBJECTS else series
            yield from (headings.get(state, serial) for serial in serials)
        else:
            yield from copies_of(state, book.work)


def _books(state: State, accessions: list[str] | None) -> Iterator[Book]:
    if accessions is None:
        raise _NeedsBooks
    return filter(None, (BOOKS.lookup(state, accession) for accession in accessions))


def _named(state: State, records: Iterable[Record]) -> list[_Named]:
    kept = (x for x in records if not (x.deleted or (isinstance(x, Person) and x.forgotten)))
    return for_each(state, kept, _names_of)


def _names_of(state: State, record: Record) -> _Named:
    named = words(name := _name(state, record))
    known = named + words(" ".join(filter(None, _other_names(record))))
    return _Named(record.serial, name, named, f" {' '.join(known)} ")


def _fit(kind: str, record: _Named, wanted: list[str]) -> Fit | None:
    if wanted and (record.words == wanted or (kind == "person" and {*record.words} == {*wanted})):
        return "name"
    if wanted and all(f" {word} " in record.text for word in wanted):
        return "words"
    return "part" if kind == BOOKS.kind or all(word in record.text for word in wanted) else None


def _name(state: State, record: Record) -> str:
    match record:
        case Voucher():
            return f"Voucher {record.code} for {SUPPLIERS.get(state, record.bill.vendor).label}"
        case Payment():
            return f"Payment {record.code} for {JOURNALS.get(state, record.journal).label}"
    return record.label or record.code


def _other_names(record: Record) -> Iterable[str | None]:
    match record:
        case Book():
            return [record.description.author]
        case Journal(details=details):
            return [record.code, details.short_title, details.issn, *details.former_titles]
        case Order() | Request():
            return [record.code, record.wanted.author, record.wanted.isbn]
        case Person() | Fund() | Supplier():
            return [record.code]
    return []


def _details(state: State, record: Record, day: Day) -> Iterable[object]:
    number = f"No. {record.code}"
    match record:
        case Book(description=description, copy=copy):
            where = availability(state, record).replace("-", " ")
            return [description.author, description.year, copy.volume, number, where]
        case Person():
            return [number, record.category, record.location]
        case Journal(details=details):
            return [details.issn, details.frequency, details.status_on(day)]
        case Supplier(details=details):
            return [details.kind, details.country]
        case Fund(details=details):
            return [record.code, details.department, "retired" if details.retired else None]
        case Order():
            return [number, record.wanted.author, f"ordered {record.added}"]
        case InterlibraryLoan():
            return [PEOPLE.get(state, record.person).label, record.status]
        case Request() | Voucher():
            return [number, record.status]
    return []


def _match(state: State, record: Record, fit: Fit, day: Day) -> Match:
    return Match(
        code=record.code,
        name=_name(state, record),
        detail=" · ".join(str(each) for each in _details(state, record, day) if each),
        fit=fit,
        work=str(record.work) if isinstance(record, Book) else None,
    )
