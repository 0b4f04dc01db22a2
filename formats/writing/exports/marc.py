"""The catalogue as MARC 21 in UTF-8: binary, MARCXML or MarcEdit text."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from xml.etree.ElementTree import Element, tostring

from pymarc import Field, Record, Subfield
from pymarc.marcxml import record_to_xml_node

from stackroom.domain.books.finding import copies_of, lookup_book
from stackroom.domain.books.records import Book, catalogued_books
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import JOURNALS
from stackroom.formats.reading.imports.item_layouts import LAYOUTS
from stackroom.formats.reading.imports.marc_assembly import with_codes
from stackroom.formats.reading.marc.editing import insert
from stackroom.formats.reading.marc.mnemonic import as_mnemonic
from stackroom.formats.reading.marc.records import record_of
from stackroom.formats.writing.exports import marc_books, marc_journals
from stackroom.formats.writing.exports.marc_holdings import HOLDINGS_TAGS, holdings_record

LONGEST_FIELD, LONGEST_RECORD = 9_999, 99_999  # What the binary form's lengths can express.
_ENTRY = 12
_as_node: Callable[[Record], Element] = record_to_xml_node
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OPENING = '<?xml version="1.0" encoding="UTF-8"?>\n'
_OPENING += '<collection xmlns="http://www.loc.gov/MARC21/slim">\n'


def marc_file(
    state: State, kind: str, form: str, *, copies: bool, holdings_on: date | None = None
) -> bytes:
    records = _books(state, copies) if kind == "books" else _journals(state, holdings_on)
    if form == "marc":
        return b"".join(data for each in records for data in _binary(*each))
    whole = (record_of(str(r.leader), [*r.fields, *held]) for _, r, held in records)
    if form == "mrk":
        return "".join(f"{as_mnemonic(record)}\n" for record in whole).encode(errors="replace")
    nodes = (tostring(_as_node(record), encoding="unicode") for record in whole)
    body = "".join(f"{_NOT_XML.sub('', node)}\n" for node in nodes).replace("\r", "&#13;")
    return f"{_OPENING}{body}</collection>\n".encode()


def marc_text(state: State, accession: str) -> str:
    """One title as an export would give it, in MarcEdit's text form."""
    book = lookup_book(state, accession)
    copies = copies_of(state, book.work) if book else []
    if not copies:
        raise UsageError(f"there is no book {quoted(accession)}")
    return as_mnemonic(marc_books.record_for(state, copies))


def _books(state: State, copies: bool) -> Iterator[tuple[str, Record, list[Field]]]:
    works: defaultdict[int, list[Book]] = defaultdict(list)
    for book in catalogued_books(state):
        works[book.work].append(book)
    for books in works.values():
        held = [marc_books.copy_field(state, book) for book in books] if copies else []
        yield f"book {books[0].code}", marc_books.record_for(state, books), held


def _journals(state: State, holdings_on: date | None) -> Iterator[tuple[str, Record, list[Field]]]:
    for journal in sorted(JOURNALS.all(state), key=lambda each: natural(each.code)):
        name, record = f"journal {journal.code}", marc_journals.record_for(state, journal)
        if holdings_on is None:
            yield name, record, []
            continue
        record.remove_fields(*HOLDINGS_TAGS)
        if "001" not in record:
            insert(record, Field("001", data=journal.code))
        yield name, record, []
        yield name, holdings_record(state, journal, record, holdings_on), []


def _binary(name: str, record: Record, held: list[Field]) -> Iterator[bytes]:
    """A title with more copies than a record can hold is repeated, as other systems expect."""
    for field in record.fields:
        _make_fit(field)
    if sum(map(_size, record.fields)) > LONGEST_RECORD // 2:
        tags = {layout.tag for layout in LAYOUTS}
        held = [*(field for field in record.fields if field.tag in tags), *held]
        record.fields = [field for field in record.fields if field.tag not in tags]
    sizes = [_size(field) for field in (*record.fields, *held)]
    bare = 26 + sum(sizes[: len(record.fields)])
    if (
        max(sizes, default=0) - _ENTRY > LONGEST_FIELD
        or bare + max(map(_size, held), default=0) > LONGEST_RECORD
    ):
        raise UsageError(
            f"the record of {name} is too long for binary MARC; "
            f"use {wording.option('format', 'xml')}"
        )
    parts: list[list[Field]] = [[]]
    room = LONGEST_RECORD - bare
    for field in held:
        if _size(field) > room:
            parts.append([])
            room = LONGEST_RECORD - bare
        parts[-1].append(field)
        room -= _size(field)
    for part in parts:
        yield record_of(str(record.leader), [*record.fields, *part]).as_marc()


def _make_fit(field: Field) -> None:
    """Indicators and codes are one byte each, and no text may pass for a terminator."""
    if field.control_field:
        field.data = _text(field.data or "")
    else:
        field.indicator1, field.indicator2 = (
            _byte(field.indicator1, " "),
            _byte(field.indicator2, " "),
        )
        field.subfields = [
            Subfield(_byte(code, "a"), _text(text)) for code, text in with_codes(field.subfields)
        ]


def _byte(text: str, otherwise: str) -> str:
    return text if len(text) == 1 and " " <= text <= "~" else otherwise


def _text(text: str) -> str:
    return text if text.isprintable() else re.sub("[\x1d-\x1f\ud800-\udfff]", " ", text)


def _size(field: Field) -> int:
    return _ENTRY + len(field.as_marc("utf-8"))
