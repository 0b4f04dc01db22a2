"""A book's MARC record: the one it came with, if any, with what has been edited since."""

import re
from collections.abc import Sequence
from typing import Any

from pymarc import Field, Record

from stackroom.domain.books.annotations import EDITS
from stackroom.domain.books.finding import heading_key
from stackroom.domain.books.records import MARC, Book, Description
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports import marc_description as tags
from stackroom.formats.reading.imports.book_values import value_of
from stackroom.formats.reading.imports.entries import Values
from stackroom.formats.reading.imports.marc_description import Tagged, describe, imprint, subject_of
from stackroom.formats.reading.marc.records import data_field, from_json, record_of
from stackroom.formats.writing.exports.cells import cell
from stackroom.formats.writing.exports.marc_annotations import annotate
from stackroom.formats.writing.exports.marc_editing import field_of, insert, retitle, set_subfield

# A local field for each copy. Requesters and staff notes are left out: it may be shared.
COPY_TAG, OWN_MARK = "959", "Stackroom"
COPY_SUBFIELDS = {
    "accession": "i",
    "barcode": "p",
    "call_number": "o",
    "volume": "h",
    "copy_number": "t",
    "collection": "c",
    "loan_class": "y",
    "material": "m",
    "status": "s",
    "reference": "r",
    "department": "b",
    "ordered": "e",
    "received": "d",
    "price": "g",
    "discount": "j",
    "cost_code": "f",
    "transmittal_letter": "l",
    "expendable": "x",
    "copy_note": "z",
}
_DESCRIBING = Description.__struct_fields__
_SUBFIELDS = {
    "lccn": ("010", "a"),
    "responsibility": ("245", "c"),
    "edition": ("250", "a"),
    "place": ("260", "a"),
    "publisher": ("260", "b"),
    "year": ("260", "c"),
    "pages": ("300", "a"),
}


def is_own_copy(field: Field) -> bool:
    return field.tag == COPY_TAG and field.get("5") == OWN_MARK


def copy_field(state: State, book: Book) -> Field:
    texts = (
        (code, book.code if name == "accession" else cell(value_of(state, book, name)))
        for name, code in COPY_SUBFIELDS.items()
    )
    return data_field(COPY_TAG, "", [*(each for each in texts if each[1]), ("5", OWN_MARK)])


def record_for(state: State, copies: Sequence[Book]) -> Record:
    """Without fields for its copies."""
    book = copies[0]
    now = {name: value_of(state, book, name) for name in _DESCRIBING}
    kept = state.get(MARC, book.work)
    record = from_json(kept) if kept else _blank(book)
    was = describe(Tagged(record))
    was["series"] = zip(was["series"], was["series_numbering"], strict=True)
    edited = {name for name in _DESCRIBING if _plain(name, was[name]) != _plain(name, now[name])}
    if edited - {"control_number"}:
        _amend(record, edited, now)
    if edits := state.get(EDITS, book.work):
        annotate(record, edits)
    return record


def _blank(book: Book) -> Record:
    year = book.description.year
    dates = f"s{year:04}    " if year else "nuuuuuuuu"
    number = re.fullmatch(r"(?:\(([^()]+)\))?(.+)", book.description.control_number or book.code)
    assert number
    fields = [Field("001", data=number[2]), *([Field("003", data=number[1])] if number[1] else [])]
    fields.append(Field("008", data=f"{book.added:%y%m%d}{dates}xx {'|' * 17}und d"))
    if call_number := book.copy.call_number:
        fields.append(data_field("090", "", [("a", call_number)]))
    fields.append(data_field("245", "00", []))
    fields += [data_field("260", "", [("c", str(year))])] if year else []
    return record_of("00000nam a22000007  4500", fields)


def _plain(name: str, value: Any) -> object:
    if name == "subjects":
        return list(dict.fromkeys(map(heading_key, value)))
    if name == "series":
        return list(dict.fromkeys((heading_key(text), number or "") for text, number in value))
    return list(value) or None if isinstance(value, tuple) else value or None


def _amend(record: Record, edited: set[str], now: Values) -> None:
    if "author" in edited:
        _relist(record, tags.MAIN_ENTRIES, [now["author"]], "abcdnq", "100", "1 ")
    if edited & {"title", "non_filing", "author"}:
        title = field_of(record, "245")
        if "title" in edited or not title.subfields:
            retitle(title, now["title"])
        title.indicator1 = "1" if now["author"] else "0"
        title.indicator2 = str(min(now["non_filing"] or 0, 9))
    for name, (tag, code) in _SUBFIELDS.items():
        if name in edited:
            field = (imprint(Tagged(record)) if tag == "260" else None) or field_of(record, tag)
            set_subfield(field, code, cell(now[name]))
            if not field.subfields:
                record.remove_field(field)
    if edited & {"isbn", "other_isbns"}:
        _relist(record, ("020",), [now["isbn"], *now["other_isbns"]], "a", "020", "")
    if "added_authors" in edited:
        _relist(record, tags.ADDED_ENTRIES, now["added_authors"], "abcdnq", "700", "1 ")
    if "added_titles" in edited:
        _relist(record, tags.ADDED_TITLES, now["added_titles"], "abnp", "740", "0 ")
    if "notes" in edited:
        _relist(record, tags.NOTES, now["notes"], "abcd", "500", "")
    if "subjects" in edited:
        _resubject(record, now["subjects"])
    if "series" in edited:
        record.remove_fields("490", *tags.SERIES_TAGS)
        for heading, numbering in now["series"]:
            pairs = [("a", heading), *([("v", numbering)] if numbering else [])]
            insert(record, data_field("490", "0 ", pairs))


def _relist(
    record: Record,
    among: tuple[str, ...],
    texts: Sequence[str | None],
    codes: str,
    tag: str,
    indicators: str,
) -> None:
    """Fields that still say one of the texts stay as they are, with all their other subfields."""
    missing = {tags.trimmed(text): text for text in texts if text}
    for field in record.get_fields(*among):
        said = tags.words(field, codes)
        if said and missing.pop(said.split()[0] if tag == "020" else said, None) is None:
            record.remove_field(field)
    for text in missing.values():
        insert(record, data_field(tag, indicators, [("a", text)]))


def _resubject(record: Record, headings: Sequence[str]) -> None:
    wanted = {heading_key(heading): heading for heading in headings}
    fields = [(heading_key(subject_of(f)), f) for f in record.get_fields(*tags.SUBJECT_TAGS)]
    record.remove_field(*(field for key, field in fields if key not in wanted))
    for key, heading in wanted.items():
        if key not in dict(fields):
            topic, *divisions = heading.split("--")
            insert(record, data_field("650", " 4", [("a", topic), *(("x", x) for x in divisions)]))
