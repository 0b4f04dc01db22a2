"""Recording a report as printed, and making it again from the record."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, TypeAlias

from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.domain.orders.paid_before import PAYMENT_FILE, file_in_words
from stackroom.domain.people.records import PEOPLE
from stackroom.history.erasures import Erasure, erasure_since
from stackroom.history.issued_digests import (
    has_rows,
    has_the_rest,
    with_digests,
    with_readers_sealed,
)
from stackroom.history.issued_options import from_stored, states_at, to_store
from stackroom.history.proof_keys import Printings, proof_key, with_files
from stackroom.history.row_differences import canonical
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.watching import Reads
from stackroom.projections.listing import Listing
from stackroom.projections.reports.declaration import Options, Report
from stackroom.projections.reports.index import report_named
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
    printings: Callable[[Listing], Printings],
) -> tuple[Listing, ReportIssued]:
    """The listing to print, and the event that records it and its files in the next generation."""
    states = states_at(snapshot, known, as_of)
    typed, people = to_store(snapshot, states, options)
    # Run from the options as stored, so that this is exactly what a later check will run.
    options = from_stored(states, report, typed, people)
    reads: Reads = {}
    listing, rows = run_report(snapshot, report, options, known, as_of, reads)
    if report.name == PAYMENT_FILE and rows:
        _check_no_later_file(snapshot, known)
    read = set(_people_read(snapshot, states, reads))
    # What differs without them is what is theirs, however the report has worded it.
    nameless = (
        run_report(snapshot, report, options, known, as_of, unnamed=read)[0] if read else listing
    )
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
    event = with_digests(snapshot, event, report, listing.rows, read, nameless.rows)
    reference = f"R{snapshot.head.number + 1}-{event.digest[:4].hex('-', 2).upper()}"
    event = replace(event, reference=reference)
    listing = _as_issued(snapshot, listing, event)
    event = with_files(event, listing.proof_key, listing, printings(listing))
    return listing, with_readers_sealed(snapshot, event)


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
    erasure, states = erasure_since(snapshot, issued), states_at(snapshot, known, issued.as_of)
    try:
        options = from_stored(states, report, issued.options, issued.people)
        listing = run_report(snapshot, report, options, known, issued.as_of)[0]
    except UsageError:
        return "person-forgotten" if erasure else "differs", None
    listing = _as_issued(snapshot, listing, issued)
    if has_rows(snapshot, issued, listing.rows):
        return "matches", listing
    if erasure and (not erasure.leaves_the_rest or has_the_rest(snapshot, issued, listing.rows)):
        is_spared = erasure.has_spared(issued, listing.rows)
        return "matches" if is_spared else "person-forgotten", listing
    return (
        ("layout-changed", None) if _may_sort_otherwise(issued, listing) else ("differs", listing)
    )


def _may_sort_otherwise(issued: ReportIssued, listing: Listing) -> bool:
    """Whether another Python's Unicode tables could be why the report comes out otherwise."""
    if issued.unicode:
        return issued.unicode != unicodedata.unidata_version
    # The first release kept no version. Python has one old table, which shows what is recent.
    characters = set(canonical(listing.rows).decode())
    return any(unicodedata.ucd_3_2_0.category(each) == "Cn" for each in characters)


def explained(snapshot: Snapshot, issued: ReportIssued, status: Status) -> str:
    outcome = _outcome(snapshot, issued, status)
    return f"{issued.reference} ({issued.report} as of {issued.as_of}) {outcome}"


def _outcome(snapshot: Snapshot, issued: ReportIssued, status: Status) -> str:
    match status, erasure_since(snapshot, issued):
        case "matches", Erasure(has_lost_keys=True):
            return "has lost its digest to an erasure, but the log still gives all its rows"
        case "matches", _:
            return "comes out of the log exactly as it was issued"
        case "differs", _:
            return "no longer comes out of the log as it was issued"
        case "layout-changed", _:
            return "cannot be checked: this release lays it out or sorts it differently"
        case _, Erasure(reach="cells"):
            return "is proved except in the cells about readers who have since been erased"
        case _, Erasure(reach="counts"):
            return "is proved except in its counts by category, which an unlinking has changed"
    how = "can be checked only by a file's proof key" if issued.texts else "cannot be checked"
    return f"{how}: it rests on a reader who has been forgotten or unlinked"


def _as_issued(snapshot: Snapshot, listing: Listing, issued: ReportIssued) -> Listing:
    """With its reference, and without any columns that later releases have added."""
    if len(listing.columns) > len(issued.columns) and not listing.document:
        listing = replace(
            listing,
            columns=tuple(column for column in listing.columns if column.name in issued.columns),
            rows=[{name: row[name] for name in issued.columns} for row in listing.rows],
        )
    return replace(
        listing,
        issued=issued.issued_in,
        reference=issued.reference,
        proof_key=proof_key(snapshot, issued),
        names_people=bool(issued.keyed_with or issued.personal_columns),
    )


def _people_read(snapshot: Snapshot, states: Sequence[State], reads: Reads) -> Iterator[int]:
    """Those who are not forgotten. `Namer` tries a serial in every register, so some are no one."""
    by_code = (state.get(PEOPLE.codes, c) for c in reads.get(PEOPLE.codes, ()) for state in states)
    for serial in {*reads.get(PEOPLE.records, ()), *filter(None, by_code)}:
        if PEOPLE.ever(snapshot.tables, serial) and snapshot.keys.key(serial):
            yield serial
