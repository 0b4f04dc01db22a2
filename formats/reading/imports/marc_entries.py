"""From a MARC record to entries: one, or one for each item field that the user names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pymarc import Field

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.imports import book_columns, journal_columns
from stackroom.formats.reading.imports.book_values import COPY
from stackroom.formats.reading.imports.entries import ImportEntry, Layout, Values
from stackroom.formats.reading.imports.marc_description import (
    NO_TITLE,
    Tagged,
    describe,
    implied_copy,
    tidy,
)
from stackroom.formats.reading.imports.marc_serials import describe_serial
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.marc.records import Read, to_json
from stackroom.formats.reading.spelling import Cell, Speller
from stackroom.formats.writing.exports.marc_books import COPY_SUBFIELDS, COPY_TAG, is_own_copy

LONGEST_RECORD = 1_000_000  # As MARC-in-JSON.
_NOT_BIBLIOGRAPHIC = {"z": "an authority", "w": "a classification"} | dict.fromkeys(
    "uvxy", "a holdings"
)
_USUAL_BARCODES = {"952": "p", "999": "i", "949": "i", "945": "i", "876": "p", "852": "p"}
_PER_COPY = COPY | {"accession"}


class Subfields(NamedTuple):
    tag: str
    codes: str

    def of(self, field: Field) -> str:
        return tidy(field.data or " ".join(field.get_subfields(*self.codes)))


_NOTHING = Subfields("", "")


def subfields_named(chosen: Mapping[str, str]) -> dict[str, Subfields]:
    """`952p` and `952$p` are the same. With nothing named, the field is not imported."""
    named = {}
    for name, text in chosen.items():
        found = re.fullmatch(r"(00[1-9]|)|([0-9A-Z]{3}) ?((?:\$?[a-z0-9])+)", text)
        if not found:
            raise UsageError(f"for MARC, map {name} to a tag and subfield like 952p, not {text!r}")
        named[name] = Subfields(found[2] or found[1], (found[3] or "").replace("$", ""))
    return named


def entries_of(
    read: Read, source: InputFile, kind: str, named: Mapping[str, Subfields]
) -> Iterator[ImportEntry]:
    def entry(values: Values, marc: str | None = None, fault: str | None = None) -> ImportEntry:
        return ImportEntry(
            source.name, read.number, read.raw, values, [*read.warnings], fault=fault, marc=marc
        )

    record = read.record
    if isinstance(record, str):
        yield entry({}, fault=record)
        return
    if not record.fields:
        yield entry({}, fault="this record has no fields; mend it or remove it")
        return
    tagged = Tagged(record)
    own = [field for field in tagged.all(COPY_TAG) if is_own_copy(field)]
    record.remove_field(*own)
    marc = to_json(record)
    if what := _NOT_BIBLIOGRAPHIC.get(tagged.leader[6]):
        yield entry({}, fault=f"this is {what} record; only bibliographic ones can be imported")
        return
    if len(marc) > LONGEST_RECORD:
        yield entry({}, fault=f"this record is over {LONGEST_RECORD:,} characters; shorten it")
        return
    if kind == "journals":
        is_serial = tagged.leader[7] in "bis "
        fault = None
        if not is_serial:
            fault = f"this is not a serial; {wording.verb('import books')} takes it"
        journal = entry(describe_serial(tagged), marc, fault)
        _map(journal, tagged, named, journal_columns.LAYOUT)
        yield journal
        return
    values = describe(tagged)
    shared = {name: subfields for name, subfields in named.items() if name not in _PER_COPY}
    implied = {
        name: value for name, value in implied_copy(tagged).items() if named.get(name) != _NOTHING
    }
    for copy in _copies(source, tagged, named, own):
        taken = entry(values | ({} if own else implied), marc)
        taken.implied = frozenset(implied.keys() - copy.keys())
        _map(taken, tagged, shared, book_columns.LAYOUT)
        _spell(source, taken, copy)
        if values["title"] == NO_TITLE:
            taken.warnings.append(f"this record has no 245; it is entered as {NO_TITLE}")
        if tagged.leader[5] == "d":
            taken.warnings.append("this record is marked as deleted, and is taken all the same")
        yield taken


def _map(
    entry: ImportEntry, tagged: Tagged, named: Mapping[str, Subfields], layout: Layout
) -> None:
    for name, subfields in named.items():
        entry.values.pop(name, None)
        if found := list(filter(None, map(subfields.of, tagged.all(subfields.tag)))):
            entry.values[name] = found if layout.kinds[name] == "list" else found[0]


def _copies(
    source: InputFile, tagged: Tagged, named: Mapping[str, Subfields], own: list[Field]
) -> list[dict[str, str]]:
    wanted = {name: subfields for name, subfields in named.items() if name in _PER_COPY}
    if own and not wanted:
        wanted = {name: Subfields(COPY_TAG, code) for name, code in COPY_SUBFIELDS.items()}
        items = own
    elif key := wanted.get("barcode") or wanted.get("accession"):
        items = tagged.all(key.tag)
    else:
        items = []
        for tag, code in _USUAL_BARCODES.items():
            if any(code in field for field in tagged.all(tag)):
                message = f"each record is taken as one copy; for one to each {tag} field, give"
                source.warn(f"{message} {wording.option('map')} barcode={tag}{code}", "items")

    def value(subfields: Subfields, item: Field | None) -> str:
        fields = [item] if item and item.tag == subfields.tag else tagged.all(subfields.tag)
        return next(filter(None, map(subfields.of, fields)), "")

    each: Sequence[Field | None] = items or (None,)
    return [
        {name: text for name, subfields in wanted.items() if (text := value(subfields, item))}
        for item in each
    ]


def _spell(source: InputFile, entry: ImportEntry, copy: dict[str, str]) -> None:
    """Normalise each value separately, since the later records have not been read yet."""
    for name, text in copy.items():
        kind = book_columns.LAYOUT.kinds[name]
        try:
            entry.values[name] = Speller(source, [Cell(entry.line, kind, text)]).spell(kind, text)
        except (Unreadable, ValueError) as error:
            entry.leave_out(name, f"{name} {error}")
