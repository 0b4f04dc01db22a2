"""A book's MARC record: the one it came with, if any, with what has been edited since."""

import re
from collections.abc import Sequence
from typing import Any

from pymarc import Field, Record

from stackroom.domain.books.annotations import EDITS
from stackroom.domain.books.finding import heading_key
from stackroom.domain.books.records import Book, Description
from stackroom.domain.books.stored_marc import marc_of
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports import marc_description as tags
from stackroom.formats.reading.imports.book_values import value_of
from stackroom.formats.reading.imports.entries import Values
from stackroom.formats.reading.imports.likeness import is_another_name
from stackroom.formats.reading.imports.marc_description import Tagged, describe, imprint, subject_of
from stackroom.formats.reading.imports.marc_items import COPY_SUBFIELDS, COPY_TAG, OWN_MARK
from stackroom.formats.reading.marc.editing import (
    field_of,
    free_lone_links,
    insert,
    is_punctuated,
    links_of,
    name_parts,
    retitle,
    reword,
    rewrite,
)
from stackroom.formats.reading.marc.records import data_field, from_json, record_of
from stackroom.formats.writing.exports.cells import cell
from stackroom.formats.writing.exports.marc_annotations import annotate
from stackroom.formats.writing.exports.marc_items import update_items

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


def copy_field(state: State, book: Book) -> Field:
    texts = (
        (code, book.code if name == "accession" else cell(value_of(state, book, name)))
        for name, code in COPY_SUBFIELDS.items()
    )
    return data_field(COPY_TAG, "", [*(each for each in texts if each[1]), ("5", OWN_MARK)])


def record_for(state: State, copies: Sequence[Book]) -> Record:
    """Without the 959 fields for its copies."""
    book = copies[0]
    now = {name: value_of(state, book, name) for name in _DESCRIBING}
    kept = marc_of(state, book.work)
    record = from_json(kept) if kept else _blank(book)
    was = describe(Tagged(record))
    was["series"] = zip(was["series"], was["series_numbering"], strict=True)
    edited = {name for name in _DESCRIBING if _plain(name, was[name]) != _plain(name, now[name])}
    if edited - {"control_number"}:
        _amend(record, edited, now)
    if edits := state.get(EDITS, book.work):
        linked = links_of(record)
        annotate(record, edits)
        free_lone_links(record, linked)
    if kept:
        update_items(state, record, copies)
    return record


def _blank(book: Book) -> Record:
    year = book.description.year
    number = re.fullmatch(r"(?:\(([^()]+)\))?(.+)", book.description.control_number or book.code)
    assert number
    fields = [Field("001", data=number[2]), *([Field("003", data=number[1])] if number[1] else [])]
    fields.append(Field("008", data=f"{book.added:%y%m%d}{_dates(year)}xx {'|' * 17}und d"))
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
    marks, linked = is_punctuated(record), links_of(record)
    if "author" in edited:
        _reauthor(record, now["author"], marks)
    if edited & {"title", "non_filing", "author"}:
        title = field_of(record, "245")
        if "title" in edited or not title.subfields:
            retitle(title, now["title"], marks)
        title.indicator1 = "1" if now["author"] or "130" in record else "0"
        title.indicator2 = str(min(now["non_filing"] or 0, 9))
    for name, (tag, code) in _SUBFIELDS.items():
        if name in edited and not (name == "year" and _has_year(record, now["year"])):
            field = (imprint(Tagged(record)) if tag == "260" else None) or field_of(record, tag)
            reword(field, code, cell(now[name]), marks)
            if not any(each.code.isalpha() for each in field.subfields):
                record.remove_field(field)
            if name == "year":
                _redate(record, now["year"])
    if edited & {"isbn", "other_isbns"}:
        _relist(record, ("020",), [now["isbn"], *now["other_isbns"]], "a", "020", "")
    if "added_authors" in edited:
        names = now["added_authors"]
        _relist(record, tags.ADDED_ENTRIES, names, "abcdnq", "700", "1 ", keep=now["author"])
    if "added_titles" in edited:
        _relist(record, tags.ADDED_TITLES, now["added_titles"], "abnp", "740", "0 ")
    if "notes" in edited:
        _relist(record, tags.NOTES, now["notes"], "abcd", "500", "")
    if "subjects" in edited:
        _resubject(record, now["subjects"])
    if "series" in edited:
        _reseries(record, now["series"])
    free_lone_links(record, linked)


def _reauthor(record: Record, author: str | None, marks: bool) -> None:
    """A corrected name keeps its role and links. Another person's would be wrong for them."""
    old = next(iter(record.get_fields(*tags.MAIN_ENTRIES)), None)
    if old and author and not is_another_name(tags.words(old, "a"), author):
        rewrite(old, "abcdnq", name_parts(author, old), marks)
        return
    if old:
        record.remove_field(old)
    if author:
        roles = [each for each in old.subfields if each.code in "e4"] if old else []
        new = data_field("100", "1 ", roles)
        rewrite(new, "abcdnq", name_parts(author, new), marks=True)
        insert(record, new)


def _has_year(record: Record, year: int | None) -> bool:
    """An earlier release read some dates otherwise, and that is no edit."""
    tagged = Tagged(record)
    printed, fixed = tags.first_of(imprint(tagged), "c") or "", tagged.control("008")
    first = re.search("[0-9]{4}", printed)
    return first[0] == str(year) if first else fixed[6:11] == f"q{year}"


def _redate(record: Record, year: int | None) -> None:
    fixed = record.get("008")
    if fixed and fixed.data and fixed.data[6:7] in ("s", "t", "n", "q"):
        is_copyright = fixed.data[6] == "t"
        dates = f"t{year:04}{fixed.data[11:15]}" if year and is_copyright else _dates(year)
        fixed.data = fixed.data[:6] + dates + fixed.data[15:]


def _dates(year: int | None) -> str:
    return f"s{year:04}    " if year else "nuuuuuuuu"


def _relist(
    record: Record,
    among: tuple[str, ...],
    texts: Sequence[str | None],
    codes: str,
    tag: str,
    indicators: str,
    keep: str | None = None,
) -> None:
    """Fields that still say one of the texts stay as they are, with all their other subfields."""
    wanted = {tags.trimmed(text): text for text in texts if text}
    # A name or title in another script is listed from its 880, and needs no second field.
    present = {tags.words(field, codes) for field in record.get_fields("880")}
    for field in record.get_fields(*among):
        said = tags.words(field, codes)
        said = said.split()[0] if said and tag == "020" else said
        present.add(said)
        if said and said not in wanted and said != keep:
            record.remove_field(field)
    for said, text in wanted.items():
        if said not in present:
            field = data_field(tag, indicators, [])
            parts = name_parts(text, field) if tag == "700" else [("a", text)]
            rewrite(field, "a", parts, marks=True)
            insert(record, field)


def _resubject(record: Record, headings: Sequence[str]) -> None:
    """Headings of the thesauri that an import passes over are left as they are."""
    wanted = {heading_key(heading): heading for heading in headings}
    present = {heading_key(subject_of(field)) for field in record.get_fields(*tags.SUBJECT_TAGS)}
    taken = tags.subject_fields(Tagged(record))
    record.remove_field(*(f for f in taken if heading_key(subject_of(f)) not in wanted))
    for key, heading in wanted.items():
        if key not in present:
            topic, *divisions = re.split("--(?!-)", heading)
            insert(record, data_field("650", " 4", [("a", topic), *(("x", x) for x in divisions)]))


def _reseries(record: Record, series: Sequence[tuple[str, str | None]]) -> None:
    """A series that stays keeps its fields, and a traced one its statement."""
    wanted = {heading_key(heading): (heading, numbering or "") for heading, numbering in series}
    present = set()
    taken = tags.series_fields(Tagged(record))
    for field in taken:
        if (key := heading_key(tags.words(field, "abcdnpqt"))) not in wanted:
            record.remove_field(field)
            continue
        present.add(key)
        if wanted[key][1] != tags.words(field, "v"):
            reword(field, "v", wanted[key][1], is_punctuated(record))
    if not record.get_fields(*tags.SERIES_TAGS):
        record.remove_field(*(f for f in record.get_fields("490") if f not in taken))
    for key, (heading, numbering) in wanted.items():
        if key not in present:
            pairs = [("a", heading), *([("v", numbering)] if numbering else [])]
            insert(record, data_field("490", "0 ", pairs))
