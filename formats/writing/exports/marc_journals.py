"""A journal's MARC record: the one it came with, if any, with what has been edited since."""

from pymarc import Field, Record

from stackroom.domain.core.filing import name_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import MARC_RECORDS, Journal
from stackroom.formats.reading.imports.journal_columns import frequency_of
from stackroom.formats.reading.imports.journal_values import value_of
from stackroom.formats.reading.imports.marc_description import Tagged, imprint
from stackroom.formats.reading.imports.marc_serials import FREQUENCY_CODES, describe_serial
from stackroom.formats.reading.marc.editing import (
    field_of,
    insert,
    is_punctuated,
    retitle,
    reword,
    set_subfield,
)
from stackroom.formats.reading.marc.records import data_field, from_json, record_of
from stackroom.formats.writing.exports.cells import cell

_SUBFIELDS = {
    "issn": ("022", "a"),
    "class_number": ("090", "a"),
    "short_title": ("210", "a"),
    "publisher": ("260", "b"),
    "frequency": ("310", "a"),
    "institution": ("710", "a"),
    "url": ("856", "u"),
    "holdings_note": ("866", "a"),
}
# An earlier release took the first $a of these fields as the whole value, and that is no edit.
_ONCE_READ_FROM = {"holdings_note": ("866",), "class_number": ("050",)}


def record_for(state: State, journal: Journal) -> Record:
    try:
        record = from_json(state.get(MARC_RECORDS, journal.serial) or "")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        record = _blank(journal)  # It has none, or what was typed for it is not a record.
    was = describe_serial(Tagged(record))
    was["frequency"] = frequency_of(was.get("frequency", "")) or "irregular"
    if was["title"] != journal.label:
        retitle(field_of(record, "245"), journal.label, is_punctuated(record))
        record["245"].indicator2 = "0"
    for name, (tag, code) in _SUBFIELDS.items():
        now = " ".join(cell(value_of(state, journal, name)).split())
        first = Tagged(record).first(_ONCE_READ_FROM.get(name, ()), code)
        if now and name_key(now) not in (name_key(was.get(name, "")), name_key(first or "")):
            field = (imprint(Tagged(record)) if tag == "260" else None) or field_of(record, tag)
            text = now.capitalize() if name == "frequency" else now
            if name == "holdings_note":  # It was made from all the statements and their notes.
                record.fields = [f for f in record.fields if f.tag != tag or f is field]
                field.subfields = [each for each in field.subfields if each.code != "z"]
            if name == "url":
                set_subfield(field, code, text)
            else:
                reword(field, code, text, is_punctuated(record))
    for former in journal.former_titles:
        if former.title not in was.get("former_titles", ()):
            subfields = {"a": former.title, "f": former.span, "x": former.issn}
            known = [(code, text) for code, text in subfields.items() if text]
            insert(record, data_field("247", "10", known))
    return record


def _blank(journal: Journal) -> Record:
    codes = {word: code for code, word in FREQUENCY_CODES.items()}
    frequency = codes.get(journal.details.frequency, " ")
    fields = [
        Field("001", data=journal.code),
        Field("008", data=f"{journal.added:%y%m%d}uuuuuuuuuxx {frequency}{'|' * 16}und d"),
        data_field("245", "00", []),
    ]
    if online := journal.details.online_issn:
        fields.append(data_field("776", "08", [("i", "Online version:"), ("x", online)]))
    return record_of("00000nas a22000007  4500", fields)
