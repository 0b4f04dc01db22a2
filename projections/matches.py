"""The records of one kind that a code, a name or part of a name could mean."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import Literal, NamedTuple, TypeAlias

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
from stackroom.projections.record_page import LONGEST_CODE, register_of
from stackroom.projections.search import ranking
from stackroom.projections.search.hits import availability
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.query import MOST_CHARACTERS, SMALL_WORDS, Query
from stackroom.projections.search.searcher import Searcher
from stackroom.store.log.chain import Generation

# What the text is of the record, best first: its code, its whole name, whole words of its name,
# or anything less.
Fit: TypeAlias = Literal["code", "name", "words", "part"]

# Beyond this many, headings are found through the books that have them.
HEADINGS_READ = 20_000
BOOKS_READ = 40
# A few books would add little to so many headings, and such common words are slow to search for.
ENOUGH_HEADINGS = 100
_SEARCHED_BY = {BOOKS.kind: "words", SUBJECTS.kind: "subject", SERIES.kind: "title"}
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
    name: str  # Without its case.
    words: list[str]  # Of its name.
    text: str  # Those and the words of its other names, with a space on both sides of each.


def find(
    read: Callable[..., list[Match]],
    searcher: Searcher,
    cache: ReadCache,
    kind: str,
    text: str,
    limit: int,
) -> list[Match]:
    """The best `limit` matches. The record whose code is `text` is the only match for it.

    `read` runs a function at the cut that is asked for.
    """
    if limit < 1:
        raise UsageError(f"limit must be at least 1, not {limit}")
    register = register_of(kind)
    return read(
        partial(
            _matches,
            searcher=searcher,
            cache=cache,
            register=register,
            text=text.strip(),
            limit=limit,
        )
    )


def _searched(index: SearchIndex, kind: str, text: str) -> list[int]:
    """The best entries for a text. A heading must have the text in it, so none is respelt."""
    query = Query(**{_SEARCHED_BY[kind]: text[:MOST_CHARACTERS]})
    hits = ranking.find(index, query, ranking.Narrowing(), respell=kind == BOOKS.kind)
    return [each.serial for each in islice(hits.in_order(), BOOKS_READ)]


def _matches(
    snapshot: Snapshot,
    searcher: Searcher,
    cache: ReadCache,
    register: Register[Record],
    text: str,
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
        listed, padded = _having(listed, wanted), [f" {word} " for word in wanted]
        if not is_whole:
            is_vague = SMALL_WORDS.issuperset(wanted) if kind in _HEADINGS else not text
            is_enough = is_vague or len(_having(listed, padded)) >= ENOUGH_HEADINGS
            search = partial(_searched, kind=kind, text=text)
            best = [] if is_enough else searcher.read(snapshot, known.position, day, search)
            further = _named(state, _through_books(state, snapshot.tables, register, text, best))
            listed = list({each.serial: each for each in (*listed, *further)}.values())
        if kind != BOOKS.kind:  # The catalogue has ranked those.
            start = text.casefold()
            listed = sorted(listed, key=lambda each: (not each.name.startswith(start), each.name))
        fitting = islice(_best_first(kind, listed, wanted, padded), limit)
        return [_match(state, register.get(state, x.serial), fit, day) for fit, x in fitting]


def next_code(snapshot: Snapshot, kind: str) -> str:
    register, present = register_of(kind), snapshot.tables
    number = register.highest_number(present) + 1
    # A book's number must not be another's barcode.
    while _coded(present, register, str(number)):
        number += 1
    return str(number)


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
    state: State, present: State, register: Register[Record], text: str, serials: list[int]
) -> Iterator[Record]:
    headings = _HEADINGS.get(register.kind)
    # Only the present tables can find a heading by its wording.
    if headings and (named := heading_named(present, headings, text)):
        yield from filter(None, [headings.ever(state, named.serial)])
    for book in filter(None, (state.get(BOOKS.records, serial) for serial in serials)):
        if headings:
            series = (each.series for each in book.description.series)
            own = book.description.subjects if headings is SUBJECTS else series
            yield from (headings.get(state, serial) for serial in own)
        else:
            yield from copies_of(state, book.work)


def _named(state: State, records: Iterable[Record]) -> list[_Named]:
    kept = (x for x in records if not (x.deleted or (isinstance(x, Person) and x.forgotten)))
    return for_each(state, kept, _names_of)


def _names_of(state: State, record: Record) -> _Named:
    named = words(name := _name(state, record))
    known = named + words(" ".join(filter(None, _other_names(record))))
    return _Named(record.serial, name.casefold(), named, f" {' '.join(known)} ")


def _having(records: list[_Named], texts: list[str]) -> list[_Named]:
    for text in texts:
        records = [each for each in records if text in each.text]
    return records


def _best_first(
    kind: str, records: list[_Named], wanted: list[str], padded: list[str]
) -> Iterator[tuple[Fit, _Named]]:
    """`padded` are the words with a space on both sides. Equals keep their order."""
    whole = _having(records, padded) if wanted else []
    form = set if kind == "person" else list  # A person's names may come in any order.
    name = form(wanted)
    named = {each.serial for each in whole if form(each.words) == name}
    yield from (("name", each) for each in whole if each.serial in named)
    yield from (("words", each) for each in whole if each.serial not in named)
    given = {each.serial for each in whole}
    partly = records if kind == BOOKS.kind else _having(records, wanted)
    yield from (("part", each) for each in partly if each.serial not in given)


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
