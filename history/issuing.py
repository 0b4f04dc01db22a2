"""Recording a report as printed, and making it again from the record."""

import hashlib
import hmac
import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import msgspec
from msgspec.structs import replace

from stackroom.commands.arguments import parse_options
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.watching import Reads
from stackroom.projections.listing import Listing
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Options, Report
from stackroom.projections.reports.index import report_named
from stackroom.projections.reports.running import run_report
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation

# The generation that issued it, and the start of its digest.
REFERENCE = re.compile(r"\bR([0-9]{1,12})-[0-9A-F]{4}-[0-9A-F]{4}\b")

Status: TypeAlias = Literal["matches", "differs", "person-forgotten", "layout-changed"]

_canonical = msgspec.json.Encoder(order="sorted").encode


def issue(
    snapshot: Snapshot, report: Report[Any, Any], options: Options, known: Generation, as_of: Day
) -> tuple[Listing, ReportIssued]:
    """The listing to print, and the event that records it in the next generation."""
    typed, people = _stored_options(snapshot, options, known, as_of)
    # Run from the options as stored, so that this is exactly what a later check will run.
    options = _options(snapshot, report, typed, people, known, as_of)
    reads: Reads = {}
    listing, rows = run_report(snapshot, report, options, known, as_of, reads)
    read = _people_read(snapshot, reads, known, as_of).union(*people.values())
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
        keyed_with=tuple(sorted(serial for serial in read if _is_remembered(snapshot, serial))),
        items=tuple(dict.fromkeys(row.item for row in rows if row.item)),
        date=clock.today(),
    )
    digest, number = _digest(snapshot, event, listing), snapshot.head.number + 1
    reference = f"R{number}-{digest[:4].hex('-', 2).upper()}"
    return (
        replace(listing, issued=number, reference=reference),
        replace(event, reference=reference, digest=digest),
    )


def issued_as(snapshot: Snapshot, reference: str) -> ReportIssued | None:
    match = REFERENCE.fullmatch(reference.strip().upper())
    if match is None or int(match[1]) > snapshot.head.number:
        return None
    event = snapshot.event(snapshot.generation(int(match[1])).first)
    return event if isinstance(event, ReportIssued) and event.reference == match[0] else None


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
    forgotten = not all(_is_remembered(snapshot, serial) for serial in issued.keyed_with)
    try:
        options = _options(snapshot, report, issued.options, issued.people, known, issued.as_of)
        listing = _as_issued(run_report(snapshot, report, options, known, issued.as_of)[0], issued)
    except UsageError:
        return "person-forgotten" if forgotten else "differs", None
    if forgotten:
        return "person-forgotten", listing
    return "matches" if _digest(snapshot, issued, listing) == issued.digest else "differs", listing


def explained(issued: ReportIssued, status: Status) -> str:
    outcome = {
        "matches": "comes out of the log exactly as it was issued",
        "differs": "no longer comes out of the log as it was issued",
        "person-forgotten": "cannot be checked: someone whose record it drew on has been forgotten",
        "layout-changed": "cannot be checked: this release lays the report out differently",
    }[status]
    return f"{issued.reference} ({issued.report} as of {issued.as_of}) {outcome}"


def _as_issued(listing: Listing, issued: ReportIssued) -> Listing:
    """With its reference, and without any columns that later releases have added."""
    if len(listing.columns) > len(issued.columns) and not listing.document:
        listing = replace(
            listing,
            columns=tuple(column for column in listing.columns if column.name in issued.columns),
            rows=[{name: row[name] for name in issued.columns} for row in listing.rows],
        )
    number = int(issued.reference[1:].partition("-")[0])
    return replace(listing, issued=number, reference=issued.reference)


def _people_read(snapshot: Snapshot, reads: Reads, known: Generation, as_of: Day) -> set[int]:
    states = _states(snapshot, known, as_of)
    by_code = (state.get(PEOPLE.codes, c) for c in reads.get(PEOPLE.codes, ()) for state in states)
    return {*reads.get(PEOPLE.records, ()), *filter(None, by_code)}


def _is_remembered(snapshot: Snapshot, serial: int) -> bool:
    """Namer tries a serial in every register, so one that was read need not be a person's."""
    person = PEOPLE.ever(snapshot.tables, serial)
    return person is not None and snapshot.keys.key(serial) is not None


def _digest(snapshot: Snapshot, issued: ReportIssued, listing: Listing) -> bytes:
    keys = b"".join(snapshot.keys.key(serial) or b"" for serial in issued.keyed_with)
    rows = [[row[name] for name in issued.columns] for row in listing.rows]
    what = (issued.report, issued.options, issued.people, issued.as_of, issued.generation)
    content = _canonical((*what, issued.layout, issued.columns, rows))
    return hmac.digest(hashlib.sha256(keys).digest(), content, "sha256")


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
            typed[field.name] = value if isinstance(value, str) else _canonical(value).decode()
    return typed, people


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
