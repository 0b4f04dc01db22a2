"""Recording a report as printed, and making it again from the record."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any, Literal, TypeAlias

from msgspec.structs import replace

from stackroom.commands.arguments import parse_options
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.domain.orders.paid_before import PAYMENT_FILE, file_in_words
from stackroom.domain.people.records import PEOPLE
from stackroom.history.erased_cells import shows_erasure
from stackroom.history.issued_digests import (
    Rows,
    canonical,
    has_keys,
    impersonal_digest,
    is_regrouped_by_unlinking,
    keyed,
    whole_digest,
    with_digests,
)
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.watching import Reads
from stackroom.projections.listing import Listing
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Options, Report
from stackroom.projections.reports.index import ALL_REPORTS, report_named
from stackroom.projections.reports.running import run_report
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation

# The generation that issued it, and the start of its digest.
REFERENCE = re.compile(r"\bR([0-9]{1,12})-[0-9A-F]{4}-[0-9A-F]{4}\b")

Status: TypeAlias = Literal["matches", "differs", "person-forgotten", "layout-changed"]


def issue(
    snapshot: Snapshot,
    report: Report[Any, Any],
    options: Options,
    known: Generation,
    as_of: Day,
    printings: Callable[[Listing], Iterable[bytes]],
) -> tuple[Listing, ReportIssued]:
    """The listing to print, and the event that records it and its files in the next generation."""
    typed, people = _stored_options(snapshot, options, known, as_of)
    # Run from the options as stored, so that this is exactly what a later check will run.
    options = _options(snapshot, report, typed, people, known, as_of)
    reads: Reads = {}
    listing, rows = run_report(snapshot, report, options, known, as_of, reads)
    if report.name == PAYMENT_FILE and rows:
        _check_no_later_file(snapshot, known)
    read = {x for x in _people_read(snapshot, reads, known, as_of) if _is_remembered(snapshot, x)}

    def unnamed(people: Set[int]) -> Rows:
        return run_report(snapshot, report, options, known, as_of, unnamed=people)[0].rows

    event = ReportIssued(
        report=report.name,
        as_of=as_of,
        generation=known.number,
        reference="",
        layout=report.layout,
        columns=tuple(column.name for column in listing.columns),
        rows=len(rows),
        digest=b"",
        options=typed,
        people=people,
        items=tuple(dict.fromkeys(row.item for row in rows if row.item)),
        unicode=unicodedata.unidata_version,
        date=clock.today(),
    )
    event = with_digests(snapshot, event, report, listing.rows, read, unnamed)
    reference = f"R{snapshot.head.number + 1}-{event.digest[:4].hex('-', 2).upper()}"
    event = replace(event, reference=reference)
    listing = _as_issued(listing, event)
    files = dict.fromkeys(keyed(snapshot, event.keyed_with, file) for file in printings(listing))
    return listing, replace(event, files=tuple(files))


def _check_no_later_file(snapshot: Snapshot, known: Generation) -> None:
    """A payment file made from an old generation cannot warn of the files that came after it."""
    for _, later in snapshot.tables.scan(ISSUED, PAYMENT_FILE, since=known.position + 1):
        if later.items:
            raise UsageError(
                f"{file_in_words(later)} was issued after generation {known.number}, so these "
                "invoices could be paid twice; issue the file from the latest generation"
            )


def issued_as(snapshot: Snapshot, reference: str) -> ReportIssued | None:
    match = REFERENCE.fullmatch(reference.strip().upper())
    if match is None or int(match[1]) > snapshot.head.number:
        return None
    event = snapshot.event(snapshot.generation(int(match[1])).first)
    return event if isinstance(event, ReportIssued) and event.reference == match[0] else None


def generation_that_issued(reference: str) -> int:
    return int(reference[1:].partition("-")[0])


def again(snapshot: Snapshot, issued: ReportIssued) -> tuple[Status, Listing | None]:
    """Whether an issued report still comes out as it did, and what comes out, if anything."""
    known = snapshot.generation(issued.generation)
    try:
        report = report_named(issued.report)
    except UsageError:
        return "layout-changed", None
    has_columns = set(issued.columns) <= set(report.row.__struct_fields__)
    if report.layout != issued.layout or not has_columns:
        return "layout-changed", None
    forgotten = has_forgotten(snapshot, issued) or is_unlinked_since(snapshot, issued)
    try:
        options = _options(snapshot, report, issued.options, issued.people, known, issued.as_of)
        listing = _as_issued(run_report(snapshot, report, options, known, issued.as_of)[0], issued)
    except UsageError:
        return "person-forgotten" if forgotten else "differs", None
    if has_rows(snapshot, issued, listing.rows):
        return "matches", listing
    if forgotten and not can_prove_the_rest(snapshot, issued):
        is_same = _is_spared_by_unlinking(snapshot, issued, report, listing.rows)
        return "matches" if is_same else "person-forgotten", listing
    if forgotten and has_the_rest(snapshot, issued, listing.rows):
        return "person-forgotten", listing
    return (
        ("layout-changed", None) if _may_sort_otherwise(issued, listing) else ("differs", listing)
    )


def has_forgotten(snapshot: Snapshot, issued: ReportIssued) -> bool:
    """Whether a key that its digests were made with has been destroyed."""
    return not has_keys(snapshot, issued.keyed_with)


def is_unlinked_since(snapshot: Snapshot, issued: ReportIssued) -> bool:
    """Whether loans that it may have drawn on have lost their readers since it was issued."""
    last, report = snapshot.codec.unlinking, ALL_REPORTS.get(issued.report)
    if last is None or (report and not report.unlinking_changes):
        return False
    return last.position > snapshot.generation(generation_that_issued(issued.reference)).position


def is_recounted(snapshot: Snapshot, issued: ReportIssued) -> bool:
    """Whether unlinking may have changed its counts. Its digests still prove a saved file."""
    report = ALL_REPORTS.get(issued.report)
    is_counts = report is not None and report.unlinking_changes == "counts"
    return is_counts and is_unlinked_since(snapshot, issued) and not has_forgotten(snapshot, issued)


def _is_spared_by_unlinking(
    snapshot: Snapshot, issued: ReportIssued, report: Report[Any, Any], rows: Rows
) -> bool:
    """Whether an unlinking has destroyed the key to its digests, and changed none of its rows."""
    lost = [serial for serial in issued.keyed_with if not snapshot.keys.key(serial)]
    if not lost or any(PEOPLE.ever(snapshot.tables, serial) for serial in lost):
        return False
    leaves_signs = report.unlinking_changes != "anything"
    is_whole = len(rows) == issued.rows and not shows_erasure(rows)
    return leaves_signs and is_whole and is_regrouped_by_unlinking(issued, report)


def can_prove_the_rest(snapshot: Snapshot, issued: ReportIssued) -> bool:
    """Whether, after an erasure, the cells that are about nobody can still be checked."""
    report = ALL_REPORTS.get(issued.report)
    is_regrouped = is_unlinked_since(snapshot, issued) and (
        report is None or is_regrouped_by_unlinking(issued, report)
    )
    has_digest = bool(issued.impersonal_digest) and has_keys(snapshot, issued.impersonal_keyed_with)
    return has_digest and not is_regrouped


def has_the_rest(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bool:
    has_columns = all(row.keys() >= set(issued.columns) for row in rows)
    return has_columns and impersonal_digest(snapshot, issued, rows) == issued.impersonal_digest


def has_rows(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bool:
    """Whether these are the rows that were issued. The report need not exist any longer."""
    has_columns = all(row.keys() >= set(issued.columns) for row in rows)
    return has_columns and whole_digest(snapshot, issued, rows) == issued.digest


def has_file(snapshot: Snapshot, issued: ReportIssued, file: bytes) -> bool:
    return keyed(snapshot, issued.keyed_with, file) in issued.files


def has_options(snapshot: Snapshot, issued: ReportIssued, options: Mapping[str, Any]) -> bool:
    """Whether these options, as a report's JSON shows them, are those that it was issued with."""
    states = _states(snapshot, snapshot.generation(issued.generation), issued.as_of)
    given = {name: value for name, value in options.items() if value not in (None, [])}
    for name, serials in issued.people.items():
        codes = given.pop(name, None)
        if [_code_of(states, x) for x in serials] != (codes if type(codes) is list else [codes]):
            return False
    return {name: _as_typed(value) for name, value in given.items()} == issued.options


def _may_sort_otherwise(issued: ReportIssued, listing: Listing) -> bool:
    """Whether another Python's Unicode tables could be why the report comes out otherwise."""
    if issued.unicode:
        return issued.unicode != unicodedata.unidata_version
    # The first release kept no version. Python has one old table, which shows what is recent.
    characters = set(canonical(listing.rows).decode())
    return any(unicodedata.ucd_3_2_0.category(each) == "Cn" for each in characters)


def explained(snapshot: Snapshot, issued: ReportIssued, status: Status) -> str:
    outcome = {
        "matches": "comes out of the log exactly as it was issued",
        "differs": "no longer comes out of the log as it was issued",
        "person-forgotten": "is proved except in the cells about readers who have since been erased"
        if can_prove_the_rest(snapshot, issued)
        else "cannot be checked: it rests on a reader who has been forgotten or unlinked",
        "layout-changed": "cannot be checked: this release lays it out or sorts it differently",
    }[status]
    if status == "matches" and has_forgotten(snapshot, issued):
        outcome = "has lost its digest to an unlinking, but the log still gives all its rows"
    elif status == "person-forgotten" and is_recounted(snapshot, issued):
        outcome = "is proved except in its counts by category, which an unlinking has changed"
    return f"{issued.reference} ({issued.report} as of {issued.as_of}) {outcome}"


def _as_issued(listing: Listing, issued: ReportIssued) -> Listing:
    """With its reference, and without any columns that later releases have added."""
    if len(listing.columns) > len(issued.columns) and not listing.document:
        listing = replace(
            listing,
            columns=tuple(column for column in listing.columns if column.name in issued.columns),
            rows=[{name: row[name] for name in issued.columns} for row in listing.rows],
        )
    number = generation_that_issued(issued.reference)
    names_people = bool(issued.keyed_with or issued.personal_columns)
    return replace(listing, issued=number, reference=issued.reference, names_people=names_people)


def _people_read(snapshot: Snapshot, reads: Reads, known: Generation, as_of: Day) -> set[int]:
    states = _states(snapshot, known, as_of)
    by_code = (state.get(PEOPLE.codes, c) for c in reads.get(PEOPLE.codes, ()) for state in states)
    return {*reads.get(PEOPLE.records, ()), *filter(None, by_code)}


def _is_remembered(snapshot: Snapshot, serial: int) -> bool:
    """Namer tries a serial in every register, so one that was read need not be a person's."""
    person = PEOPLE.ever(snapshot.tables, serial)
    return person is not None and snapshot.keys.key(serial) is not None


def _states(snapshot: Snapshot, known: Generation, as_of: Day) -> list[State]:
    """Where `Cut.find` looks for a code."""
    return [snapshot.tables.cut(known.position, day) for day in (as_of, Day.max)]


def _stored_options(
    snapshot: Snapshot, options: Options, known: Generation, as_of: Day
) -> tuple[dict[str, str], dict[str, tuple[int, ...]]]:
    states, values = _states(snapshot, known, as_of), Namer(snapshot.tables).fields(options)
    typed, people = {}, {}
    for field in fields_of(type(options)):
        value = values.get(field.name)
        if value is None or value == []:
            continue
        if field.shape.personal:
            codes = value if isinstance(value, list) else [value]
            people[field.name] = tuple(_serial_of(states, str(code)) for code in codes)
        else:
            typed[field.name] = _as_typed(value)
    return typed, people


def _as_typed(value: object) -> str:
    return value if isinstance(value, str) else canonical(value).decode()


def _serial_of(states: Sequence[State], code: str) -> int:
    for state in states:
        if person := PEOPLE.lookup(state, code):
            return person.serial
    raise UsageError(PEOPLE.unknown(states[0], code).message)


def _options(
    snapshot: Snapshot,
    report: Report[Any, Any],
    typed: dict[str, str],
    people: dict[str, tuple[int, ...]],
    known: Generation,
    as_of: Day,
) -> Options:
    states = _states(snapshot, known, as_of)
    declared: type[Options] = report.options
    lists = {field.name for field in fields_of(declared) if field.shape.kind == "list"}
    values: dict[str, Any] = dict(typed)
    for name, serials in people.items():
        codes = [_code_of(states, serial) for serial in serials]
        values[name] = codes if name in lists else codes[0]
    return parse_options(report, values)


def _code_of(states: Iterable[State], serial: int) -> str:
    found = (state.get(PEOPLE.records, serial) for state in states)
    return next(person.code for person in found if person)
