"""The two digests of an issued report, and the keys that keep them from confirming a guess."""

import hashlib
import hmac
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from typing import Any, TypeAlias

import msgspec
from msgspec.structs import replace

from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.retention.records import LAST_UNLINKING
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.reports.declaration import Report
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.store.log import link_keys

Rows: TypeAlias = Sequence[Mapping[str, Any]]
# Gives a report's rows as they would be if these people were forgotten.
Unnamed: TypeAlias = Callable[[Set[int]], Rows]

# Unlinking a loan takes away these, which forgetting its reader does not.
_ABOUT_A_READER = ("category", "person")

canonical = msgspec.json.Encoder(order="sorted").encode


def with_digests(
    snapshot: Snapshot,
    issued: ReportIssued,
    report: Report[Any, Any],
    rows: Rows,
    read: Set[int],
    unnamed: Unnamed,
) -> ReportIssued:
    """`read` is everyone whose record the report drew on."""
    asked_about = {serial for serials in issued.people.values() for serial in serials}
    nameless = unnamed(read) if read else rows
    personal = {x for x in issued.columns if _sorted(rows, [x]) != _sorted(nameless, [x])}
    shown = _people_shown(snapshot, rows, personal, read, unnamed) if nameless != rows else set()
    shows_links = report.unlinking_changes not in (None, "counts")
    links = _link_key(snapshot) if shows_links else ()
    if shows_links:
        personal |= set(_ABOUT_A_READER) & set(issued.columns)
    issued = replace(
        issued,
        keyed_with=(*sorted(shown | asked_about), *links),
        impersonal_keyed_with=(
            *sorted(asked_about),
            *(links if is_regrouped_by_unlinking(issued, report) else ()),
        ),
        personal_columns=tuple(name for name in issued.columns if name in personal),
    )
    issued = replace(issued, digest=whole_digest(snapshot, issued, rows))
    digest = impersonal_digest(snapshot, issued, rows)
    # If names decide which rows there are, the other columns could give a name away.
    is_impersonal = len(rows) == len(nameless) and digest == impersonal_digest(
        snapshot, issued, nameless
    )
    is_needed = issued.keyed_with or report.unlinking_changes
    return replace(issued, impersonal_digest=digest) if is_impersonal and is_needed else issued


def is_regrouped_by_unlinking(issued: ReportIssued, report: Report[Any, Any]) -> bool:
    changes = report.unlinking_changes
    return changes in ("rows", "anything") or bool(changes and issued.people)


def whole_digest(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bytes:
    cells = [[row[name] for name in issued.columns] for row in rows]
    return keyed(snapshot, issued.keyed_with, canonical((*_heading(issued), cells)))


def impersonal_digest(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bytes:
    columns = [name for name in issued.columns if name not in issued.personal_columns]
    if report := ALL_REPORTS.get(issued.report):
        rows = report.without_recounted(rows)
    cells = list(map(msgspec.Raw, _sorted(rows, columns)))
    return keyed(snapshot, issued.impersonal_keyed_with, canonical((*_heading(issued), cells)))


def keyed(snapshot: Snapshot, serials: Iterable[int], content: bytes) -> bytes:
    keys = b"".join(snapshot.keys.key(serial) or b"" for serial in serials)
    return hmac.digest(hashlib.sha256(keys).digest(), content, "sha256")


def has_keys(snapshot: Snapshot, serials: Iterable[int]) -> bool:
    return all(snapshot.keys.key(serial) for serial in serials)


def _heading(issued: ReportIssued) -> tuple[object, ...]:
    asked = issued.report, issued.options, issued.people, issued.as_of, issued.generation
    return *asked, issued.layout, issued.columns


def _sorted(rows: Rows, columns: Sequence[str]) -> list[bytes]:
    return sorted(canonical([row[name] for name in columns]) for row in rows)


def _people_shown(
    snapshot: Snapshot, rows: Rows, columns: Collection[str], read: Set[int], unnamed: Unnamed
) -> set[int]:
    """Those whose number or name appears, provided that the rest make no difference."""
    text = canonical([[row[name] for name in columns] for row in rows]).decode()
    words = set(re.findall(r"\w+", text))

    def appears(serial: int) -> bool:
        person = PEOPLE.ever(snapshot.tables, serial)
        assert person
        return any(words >= set(re.findall(r"\w+", each)) for each in (person.code, person.name))

    shown = set(filter(appears, read))
    return shown if shown == read or unnamed(read - shown) == rows else set(read)


def _link_key(snapshot: Snapshot) -> tuple[int, ...]:
    """A key that the next unlinking destroys. If no link is sealed, the log shows them anyway."""
    if not link_keys.has_link_keys(snapshot.keys):
        return ()
    last = snapshot.tables.get(LAST_UNLINKING, 0)
    return (snapshot.keys.living(link_keys.unlinking_key(last.number if last else 0))[0],)
