"""Open Library, whose JSON is turned into brief MARC records."""

from typing import TypeVar

import msgspec
from pymarc import Field, Record

from stackroom.formats.reading.marc.records import data_field, record_of
from stackroom.services.connections import ServerFault, fetch
from stackroom.services.lookup.queries import MOST_RECORDS, LookupQuery
from stackroom.services.lookup.sources import Source

T = TypeVar("T")

LEADER = "00000nam a22000003  4500"  # A book, described in brief.
MOST_SUBJECTS = 5  # Readers add them, and a popular book has hundreds.
_SUFFIXES = ("Jr", "Jr.", "Sr", "Sr.", "II", "III")


class _Named(msgspec.Struct):
    name: str = ""


class _Edition(msgspec.Struct):
    key: str = ""
    title: str = ""
    subtitle: str = ""
    by_statement: str = ""
    authors: list[_Named] = []
    publishers: list[_Named] = []
    publish_places: list[_Named] = []
    publish_date: str = ""
    number_of_pages: int | None = None
    subjects: list[_Named] = []
    identifiers: dict[str, list[str]] = {}
    classifications: dict[str, list[str]] = {}


class _Work(msgspec.Struct):
    cover_edition_key: str = ""
    edition_key: list[str] = []


class _Works(msgspec.Struct):
    docs: list[_Work]


def search(source: Source, query: LookupQuery) -> list[Record]:
    if query.index == "issn":
        return []
    keys = [f"ISBN:{x}" for x in query.terms] if query.index == "isbn" else _titled(source, query)
    if not keys:
        return []
    asked = {"bibkeys": ",".join(keys), "jscmd": "data", "format": "json"}
    editions = _decoded(fetch(f"{source.url}/api/books", asked), dict[str, _Edition])
    distinct = {editions[key].key: editions[key] for key in keys if key in editions}
    return [_record(edition) for edition in distinct.values()]


def _titled(source: Source, query: LookupQuery) -> list[str]:
    """A search finds works. One edition stands for each."""
    fields = "cover_edition_key,edition_key"
    asked = {"title": query.text, "fields": fields, "limit": str(MOST_RECORDS)}
    works = _decoded(fetch(f"{source.url}/search.json", asked), _Works).docs[:MOST_RECORDS]
    keys = (work.cover_edition_key or next(iter(work.edition_key), "") for work in works)
    return [f"OLID:{key}" for key in keys if key]


def _decoded(body: bytes, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(body, type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise ServerFault("sent an answer that cannot be read") from None


def _record(book: _Edition) -> Record:
    numbers, classes = book.identifiers, book.classifications
    main, *added = [_surname_first(each.name) for each in book.authors] or [""]
    place, publisher = (x[0].name if x else "" for x in (book.publish_places, book.publishers))
    title = f"{book.title} :" if book.title and book.subtitle else book.title
    fields = [
        *(_field("010", "  ", a=each) for each in numbers.get("lccn", [])[:1]),
        *(_field("020", "  ", a=x) for n in ("isbn_13", "isbn_10") for x in numbers.get(n, [])),
        *(_field("050", " 4", a=each) for each in classes.get("lc_classifications", [])[:1]),
        *(_field("082", "04", a=each) for each in classes.get("dewey_decimal_class", [])[:1]),
        _field("100", "1 ", a=main),
        _field("245", "10" if main else "00", a=title, b=book.subtitle, c=book.by_statement),
        _field("264", " 1", a=place, b=publisher, c=book.publish_date),
        _field("300", "  ", a=f"{book.number_of_pages} pages" if book.number_of_pages else ""),
        *(_field("650", " 4", a=each.name) for each in book.subjects[:MOST_SUBJECTS]),
        *(_field("700", "1 ", a=name) for name in added),
    ]
    number = Field("001", data=book.key.rpartition("/")[2])
    return record_of(LEADER, [number, *(field for field in fields if field.subfields)])


def _field(tag: str, indicators: str, **subfields: str) -> Field:
    return data_field(tag, indicators, [pair for pair in subfields.items() if pair[1].strip()])


def _surname_first(name: str) -> str:
    words = name.split()
    suffix = [words.pop()] if words and words[-1] in _SUFFIXES else []
    if "," in name or len(words) < 2:
        return name
    return ", ".join([words[-1], " ".join(words[:-1]), *suffix])
