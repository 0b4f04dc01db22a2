"""Proving the log, the projections and the issued reports."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.people.registration import PersonForgotten
from stackroom.domain.retention.unlinking import LoansUnlinked
from stackroom.history import issuing, outside_checks
from stackroom.history.evidence import Evidence, read_evidence
from stackroom.history.future_entries import note_on_future_entries
from stackroom.history.ledger_check import imbalances
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.unlinkings import UNLINK
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.errors import Damaged
from stackroom.store.tables.present import StoredTables

_NOTED_HASH = re.compile(r"[0-9a-f]{12,64}")


class IssuedReport(msgspec.Struct, frozen=True):
    reference: str
    report: str
    status: issuing.Status


class Verification(msgspec.Struct, kw_only=True):
    ok: bool = False
    # The last sound generation, the events up to it, and its hash, which vouches for them all.
    generation: int | None = None
    events: int = 0
    head: str | None = None
    noted: int | None = None  # The generation that has the hash which was asked about.
    agreed: list[str] = []  # The files that were given to check against, and that agree.
    reports: list[IssuedReport] = []
    problems: list[str] = []
    warnings: list[str] = []  # What could be neither proved nor faulted.


def verify(
    workspace: Workspace,
    noted: str | None = None,
    against: Sequence[Path] = (),
    key_file: Path | None = None,
) -> Verification:
    if noted is not None and not _NOTED_HASH.fullmatch(noted := noted.strip().lower()):
        raise UsageError("a hash is 12 to 64 of the digits 0-9 and a-f, as `generations` prints it")
    if key_file and not against:
        raise UsageError(
            f"{wording.option('key')} is for checking the files of {wording.option('against')}"
        )
    evidence = list(map(read_evidence, against))
    keys = outside_checks.trusted_keys(workspace.folder.path, key_file) if against else set()
    result = Verification(warnings=_notes_on_forks(workspace))
    try:
        hashes = _check_log(workspace, noted, {each.generation for each in evidence}, result)
        for each in evidence:
            _check_against(each, hashes, keys, result)
        workspace.rebuild_if_unsound()
        if not workspace.read(lambda snapshot: _check_replay(snapshot, result)):
            workspace.rebuild()
            result.problems.append(
                "the projections differed from a replay of the log, and have been rebuilt; "
                "print again any report that you rely on"
            )
    except Damaged as damage:
        result.problems.append(f"{damage}")
    result.ok = not result.problems
    return result


def _notes_on_forks(workspace: Workspace) -> list[str]:
    return [
        f"on {fork.accepted[:10]} this folder was told to go on from a log that lacks generation "
        f"{fork.generation} with the hash {fork.hash}"
        for fork in workspace.folder.witness.accepted_forks()
    ]


def _check_against(
    evidence: Evidence, hashes: dict[int, str], keys: set[str], result: Verification
) -> None:
    if problem := outside_checks.problem_with(evidence, hashes, keys):
        result.problems.append(problem)
        return
    result.agreed.append(str(evidence.file))
    if doubt := outside_checks.doubt_about(evidence, keys):
        result.warnings.append(doubt)


def _check_log(
    workspace: Workspace, noted: str | None, wanted: set[int], result: Verification
) -> dict[int, str]:
    """Returns the hashes of the generations that are `wanted`."""
    hashes = {}
    workspace.folder.check_pages()
    for generation in workspace.folder.log.generations():
        result.generation, result.head = generation.number, generation.hash.hex()
        result.events += generation.events
        if generation.number in wanted:
            hashes[generation.number] = result.head
        if noted and result.head.startswith(noted):
            result.noted = generation.number
    if noted and result.noted is None:
        result.problems.append(
            f"no generation has the hash {noted}: since it was noted the log has been rewritten "
            "or cut short, or else this is another library"
        )
    return hashes


def _check_replay(snapshot: Snapshot, result: Verification) -> bool:
    """Check what the log alone gives. Returns whether the projections agree with it."""
    with snapshot.replayed(snapshot.head) as fresh:
        # Compare first: damaged projections stop this run, and are rebuilt before it is repeated.
        alike = _alike(snapshot.tables, fresh) or _is_overtaken_by_forgetting(snapshot)
        replayed = Snapshot(fresh, snapshot.log, snapshot.keys)
        result.problems += imbalances(fresh)
        _check_issued(replayed, result)
        if note := note_on_future_entries(replayed):
            result.warnings.append(note)
        asked = set(_forgotten_in_log(replayed))
        unexplained = _forgotten_elsewhere(fresh, asked)
        if not alike and unexplained > _forgotten_elsewhere(snapshot.tables, asked):
            result.problems.append(
                "a person's key has been destroyed though nobody asked to forget them; "
                "restore a backup to have their details again"
            )
        if unexplained:
            result.warnings.append(
                f"{unexplained:,} of the people are forgotten though this log does not say so, "
                "as happens in a copy of an earlier generation or from an anonymous export"
            )
    return alike


def _alike(live: StoredTables, fresh: StoredTables) -> bool:
    return all(a == b for a, b in zip_longest(live.contents(), fresh.contents()))


def _is_overtaken_by_forgetting(snapshot: Snapshot) -> bool:
    """A key destroyed during the replay changes it, and has the projections rebuilt anyway."""
    later = snapshot.log.read(snapshot.head, snapshot.log.head() or snapshot.head)
    return any(stored.topic in (PersonForgotten.name, UNLINK) for stored in later)


def _check_issued(replayed: Snapshot, result: Verification) -> None:
    for position in sorted(position for (_, position), _ in replayed.tables.scan(ISSUED)):
        issued = replayed.event(position)
        assert isinstance(issued, ReportIssued)
        status, _ = issuing.again(replayed, issued)
        result.reports.append(IssuedReport(issued.reference, issued.report, status))
        if status != "matches":
            remarks = result.problems if status == "differs" else result.warnings
            remarks.append(issuing.explained(replayed, issued, status))


def _forgotten_in_log(snapshot: Snapshot) -> Iterator[int]:
    for name in PersonForgotten.name, UNLINK:
        for position, _ in snapshot.tables.index.entries(name):
            event = snapshot.event(position)
            assert isinstance(event, PersonForgotten | LoansUnlinked)
            yield from event.forgotten


def _forgotten_elsewhere(tables: StoredTables, asked: set[int]) -> int:
    """Records that were merged count as one person."""
    people = [*tables.scan(PEOPLE.records), *tables.scan(PEOPLE.undone)]
    unasked = (serial for serial, person in people if person.forgotten and serial not in asked)
    return sum(not tables.get(MERGED_INTO, serial) for serial in unasked)
