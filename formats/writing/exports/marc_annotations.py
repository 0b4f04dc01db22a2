"""Writing a title's edited annotations into its MARC record."""

import re

from pymarc import Field, Record

from stackroom.domain.books.annotations import SOURCES, Edits, Link, is_private, texts_in
from stackroom.formats.reading.marc.editing import insert
from stackroom.formats.reading.marc.records import data_field

_INDICATORS = {"contents": "0 ", "genres": " 4", "links": "4 "}


def annotate(record: Record, edits: Edits) -> None:
    for name in edits.names:
        value = getattr(edits.values, name) or ()
        if name == "language":
            _set_language(record, value or "")
        else:
            _relist(record, name, value.splitlines() if isinstance(value, str) else list(value))


def _relist(record: Record, name: str, texts: list[str]) -> None:
    """A field whose texts are all still wanted stays as it is, with its other subfields."""
    tag, missing = SOURCES[name][0], list(filter(None, texts))
    for field in record.get_fields(tag):
        if is_private(tag, field.indicator1):
            continue
        said = texts_in(name, field.subfields)
        if set(said) <= set(texts):
            missing = [text for text in missing if text not in said]
        else:
            record.remove_field(field)
    for text in missing:
        insert(record, _field(name, text))


def _field(name: str, text: str) -> Field:
    pairs = list(zip("uy", Link.of(text), strict=True)) if name == "links" else [("a", text)]
    filled = [(code, part) for code, part in pairs if part]
    return data_field(SOURCES[name][0], _INDICATORS.get(name, ""), filled)


def _set_language(record: Record, language: str) -> None:
    """MARC has a place for a code. A language that was given by its name becomes a note."""
    code = language if re.fullmatch("[a-z]{3}", language) else "und"
    record.remove_fields("041")
    if fixed := record.get("008"):
        data = (fixed.data or "").ljust(40)
        fixed.data = data[:35] + code + data[38:]
    elif code == language:
        insert(record, data_field("041", "", [("a", code)]))
    if language not in (code, ""):
        insert(record, data_field("546", "", [("a", language)]))
