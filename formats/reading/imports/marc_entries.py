"""From MARC records to entries: one for each journal, or for each copy of a book."""

from collections.abc import Iterator, Mapping

from stackroom.domain.core import wording
from stackroom.formats.reading.imports import book_columns, journal_columns
from stackroom.formats.reading.imports.entries import ImportEntry, Layout, Values
from stackroom.formats.reading.imports.item_layouts import HOLDINGS_LAYOUTS, LAYOUTS, UNIMARC_LAYOUT
from stackroom.formats.reading.imports.marc_description import (
    NO_TITLE,
    Tagged,
    describe,
    implied_copy,
)
from stackroom.formats.reading.imports.marc_holdings import holdings_in
from stackroom.formats.reading.imports.marc_items import (
    COPY_TAG,
    PER_COPY,
    RecordedCopy,
    Subfields,
    is_own_copy,
    items_of,
)
from stackroom.formats.reading.imports.marc_serials import describe_serial
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.marc.records import Read, to_json
from stackroom.formats.reading.spelling import Cell, Speller

LONGEST_RECORD = 1_000_000  # As MARC-in-JSON.
_NOT_BIBLIOGRAPHIC = {"z": "an authority", "w": "a classification"} | dict.fromkeys(
    "uvxy", "a holdings"
)
_NOTHING = Subfields("", "")
_ON_THE_SHELF = {"status": "library", "reference": False}


def entries_of(
    read: Read, source: InputFile, kind: str, named: Mapping[str, Subfields]
) -> Iterator[ImportEntry]:
    def entry(values: Values, marc: str | None = None, fault: str | None = None) -> ImportEntry:
        made = ImportEntry(source.name, read.number, read.raw, values, [*read.warnings])
        made.fault, made.marc, made.parts = fault, marc, read.parts
        return made

    record = read.record
    if isinstance(record, str):
        yield entry({}, fault=record)
        return
    if not record.fields:
        yield entry({}, fault="this record has no fields; mend it or remove it")
        return
    tagged = Tagged(record)
    if own := [*filter(is_own_copy, tagged.all(COPY_TAG))]:
        record.fields = [field for field in record.fields if not is_own_copy(field)]
    marc = read.marc if read.marc and not own else to_json(record)
    if len(marc) > LONGEST_RECORD and kind == "books":
        tags = {layout.tag for layout in LAYOUTS}
        record.fields = [field for field in record.fields if field.tag not in tags]
        marc = to_json(record)
        read = read._replace(warnings=(*read.warnings, "its item fields are too many to be kept"))
    if what := _NOT_BIBLIOGRAPHIC.get(tagged.leader[6]):
        yield entry({}, fault=f"this is {what} record; only bibliographic ones can be imported")
        return
    if len(marc) > LONGEST_RECORD:
        yield entry({}, fault=f"this record is over {LONGEST_RECORD:,} characters; shorten it")
        return
    if kind == "journals":
        fault = None
        if tagged.leader[7] not in "bis ":
            fault = f"this is not a serial; {wording.verb('import books')} takes it"
        journal = entry(describe_serial(tagged), marc, fault)
        journal.holdings = holdings_in(tagged, journal.warnings)
        _map(journal, tagged, named, journal_columns.LAYOUT)
        yield journal
        return
    described = entry(describe(tagged), marc)
    if named:
        shared = {name: subfields for name, subfields in named.items() if name not in PER_COPY}
        _map(described, tagged, shared, book_columns.LAYOUT)
    if described.values.get("title") == NO_TITLE:
        described.warnings.append(f"this record has no 245; it is entered as {NO_TITLE}")
    if tagged.leader[5] == "d":
        described.warnings.append("this record is marked as deleted, and is taken all the same")
    from_title = {} if own else implied_copy(tagged)
    standard = [UNIMARC_LAYOUT] if read.was_unimarc else HOLDINGS_LAYOUTS if read.parts else ()
    items = items_of(source, tagged, named, own, standard)
    for item in items or [RecordedCopy({"status": "no-copy"})]:
        unsaid = from_title | _ON_THE_SHELF if item.condition else from_title
        implied = {name: value for name, value in unsaid.items() if named.get(name) != _NOTHING}
        taken = entry(described.values | implied, marc)
        taken.warnings = [*described.warnings]
        taken.implied = frozenset(implied.keys() - item.texts.keys())
        taken.on_loan = bool(item.condition and item.condition.on_loan)
        _spell(source, taken, item.texts)
        yield taken


def _map(
    entry: ImportEntry, tagged: Tagged, named: Mapping[str, Subfields], layout: Layout
) -> None:
    for name, subfields in named.items():
        entry.values.pop(name, None)
        if found := list(filter(None, map(subfields.of, tagged.all(subfields.tag)))):
            entry.values[name] = found if layout.kinds[name] == "list" else found[0]


def _spell(source: InputFile, entry: ImportEntry, copy: dict[str, str]) -> None:
    """Normalise each value separately, since the later records have not been read yet."""
    for name, text in copy.items():
        kind = book_columns.LAYOUT.kinds[name]
        try:
            entry.values[name] = Speller(source, [Cell(entry.line, kind, text)]).spell(kind, text)
        except (Unreadable, ValueError) as error:
            entry.leave_out(name, f"{name} {error}")
