"""The digests of an issued report's rows, and the keys that keep them from confirming a guess."""

import hashlib
import hmac
from collections.abc import Iterable, Sequence, Set
from typing import Any

import msgspec
from msgspec.structs import replace

from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.retention.records import LAST_UNLINKING
from stackroom.history.erased_cells import Rows, count_erased, is_erased
from stackroom.history.row_differences import canonical
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.reports.declaration import Report
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.store.log import link_keys
from stackroom.store.log.keys import LINK_KEYS

# Unlinking a loan takes away these, which forgetting its reader does not.
_ABOUT_A_READER = ("category", "person")


def with_digests(
    snapshot: Snapshot,
    issued: ReportIssued,
    report: Report[Any, Any],
    rows: Rows,
    read: Set[int],
    nameless: Rows,
) -> ReportIssued:
    """`read` is everyone whose record the report drew on, and `nameless` its rows without them."""
    asked_about = {serial for serials in issued.people.values() for serial in serials}
    people = asked_about if nameless == rows else asked_about | read
    reach = report.reach_of_unlinking(of_chosen_readers=bool(asked_about))
    shows_links = reach not in (None, "counts")
    links = _link_key(snapshot) if shows_links else ()
    issued = replace(issued, keyed_with=(*sorted(people), *links))
    issued = replace(issued, digest=_whole_digest(snapshot, issued, rows))
    if not (people or reach):  # No erasure can change it.
        return issued

    def is_personal(column: str) -> bool:
        if shows_links and (column in _ABOUT_A_READER or any(is_erased(x[column]) for x in rows)):
            return True
        return _sorted(rows, [column]) != _sorted(nameless, [column])

    personal = tuple(filter(is_personal, issued.columns))
    issued = replace(
        issued,
        impersonal_keyed_with=(*sorted(asked_about), *(links if reach != "cells" else ())),
        personal_columns=personal,
        erased_cells=count_erased(rows, personal),
    )
    digest = _impersonal_digest(snapshot, issued, rows)
    # If names decide which rows there are, the other columns could give a name away.
    is_impersonal = digest == _impersonal_digest(snapshot, issued, nameless)
    return replace(issued, impersonal_digest=digest) if is_impersonal else issued


def with_readers_sealed(snapshot: Snapshot, issued: ReportIssued) -> ReportIssued:
    """Who is in a short list of loans would show who had the books, so that is a link too."""
    *readers, key = issued.keyed_with or [0]
    if not readers or key < LINK_KEYS:
        return issued
    sealed = link_keys.seal_links(snapshot.keys, key, {"keyed_with": issued.keyed_with})
    return replace(issued, keyed_with=(key,), sealed_links=sealed)


def has_rows(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bool:
    """Whether these are the rows that were issued. The report need not exist any longer."""
    return _has_columns(issued, rows) and _whole_digest(snapshot, issued, rows) == issued.digest


def has_the_rest(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bool:
    """As `has_rows`, apart from their order and from what an erasure can change."""
    if not _has_columns(issued, rows):
        return False
    return _impersonal_digest(snapshot, issued, rows) == issued.impersonal_digest


def keyed(snapshot: Snapshot, serials: Iterable[int], content: bytes) -> bytes:
    keys = b"".join(snapshot.keys.key(serial) or b"" for serial in serials)
    return hmac.digest(hashlib.sha256(keys).digest(), content, "sha256")


def has_keys(snapshot: Snapshot, serials: Iterable[int]) -> bool:
    return all(snapshot.keys.key(serial) for serial in serials)


def _has_columns(issued: ReportIssued, rows: Rows) -> bool:
    return all(row.keys() >= set(issued.columns) for row in rows)


def _whole_digest(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bytes:
    cells = [[row[name] for name in issued.columns] for row in rows]
    return keyed(snapshot, issued.keyed_with, canonical((*_heading(issued), cells)))


def _impersonal_digest(snapshot: Snapshot, issued: ReportIssued, rows: Rows) -> bytes:
    columns = [name for name in issued.columns if name not in issued.personal_columns]
    if report := ALL_REPORTS.get(issued.report):
        rows = report.without_recounted(rows)
    cells = list(map(msgspec.Raw, _sorted(rows, columns)))
    return keyed(snapshot, issued.impersonal_keyed_with, canonical((*_heading(issued), cells)))


def _heading(issued: ReportIssued) -> tuple[object, ...]:
    asked = issued.report, issued.options, issued.people, issued.as_of, issued.generation
    return *asked, issued.layout, issued.columns


def _sorted(rows: Rows, columns: Sequence[str]) -> list[bytes]:
    return sorted(canonical([row[name] for name in columns]) for row in rows)


def _link_key(snapshot: Snapshot) -> tuple[int, ...]:
    """A key that the next unlinking destroys. If no link is sealed, the log shows them anyway."""
    if not link_keys.has_link_keys(snapshot.keys):
        return ()
    last = snapshot.tables.get(LAST_UNLINKING, 0)
    return (snapshot.keys.living(link_keys.unlinking_key(last.number if last else 0))[0],)
