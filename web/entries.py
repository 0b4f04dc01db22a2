"""Which entries and generations can be undone or corrected, and by whom."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import msgspec

from stackroom.domain.history.issued import ReportIssued
from stackroom.projections.dispatch import COMMANDS, EVENTS
from stackroom.projections.record_page import Shown, Step
from stackroom.web.visit import Visit

AuditRow: TypeAlias = Mapping[str, Any]

_OTHER_DELETIONS = frozenset({"WithdrawBook", "MergePeople", "MergeSubjects", "MergeSuppliers"})
# A generation may hold a million entries, so it is judged by this many and its last.
ENTRIES_SAMPLED = 20
# By the type of an amendment, and by the status that it gives to an entry.
_UNDO_LABELS = {
    **dict.fromkeys(("Undo", "undone"), "Undo the undo"),
    **dict.fromkeys(("Correct", "corrected"), "Undo the correction"),
}


@dataclass(frozen=True)
class Choices:
    """How a line of a history is marked, and the addresses of the buttons beside it."""

    amended: AuditRow | None = None  # Who undid or corrected it, and why.
    correct: str | None = None
    undo: str | None = None  # For an amended line, this undoes the undo or the correction.
    undo_label: str = "Undo"
    is_batch: bool = False  # The line is a generation of several entries.
    report: str | None = None  # The report that the line issued.


def for_entries(visit: Visit, entries: Sequence[AuditRow | Step]) -> list[Choices]:
    rows: list[AuditRow] = [msgspec.to_builtins(x) if isinstance(x, Step) else x for x in entries]
    unlinked = visit.library.trail.unlinked([row["position"] for row in rows])
    return [_for_entry(visit, row, unlinked) for row in rows]


def _for_entry(visit: Visit, row: AuditRow, unlinked: Container[int]) -> Choices:
    if row["type"] == ReportIssued.name and (reference := row.get("data", row).get("reference")):
        return Choices(report=visit.url(f"/issued/{reference}"))
    amended = _known_amendment(visit, row)
    if not _may_amend(visit, row, unlinked):
        return Choices(amended)
    if amended:
        url = visit.url_and_back(f"/undo/entry/{amended['position']}")
        return Choices(amended, undo=url, undo_label=_UNDO_LABELS[amended["status"]])
    position = row["replaces"] or row["position"]
    return Choices(
        undo=visit.url_and_back(f"/undo/entry/{position}"),
        undo_label=_UNDO_LABELS.get(row["type"], "Undo"),
        correct=visit.url_and_back(f"/correct/{position}") if row["type"] in COMMANDS else None,
    )


def for_generation(visit: Visit, number: int) -> Choices:
    return for_generations(visit, [number])[0]


def for_generations(visit: Visit, numbers: list[int]) -> list[Choices]:
    samples = visit.library.sample_entries(numbers, ENTRIES_SAMPLED)
    unlinked = visit.library.trail.unlinked([x.position for sample in samples for x in sample])
    return [
        _for_batch(visit, number, msgspec.to_builtins(sample), unlinked)
        for number, sample in zip(numbers, samples, strict=True)
    ]


def _for_batch(
    visit: Visit, number: int, rows: list[AuditRow], unlinked: Container[int]
) -> Choices:
    if not rows:
        return Choices()
    # An undo or a correction counts as one.
    is_one_entry = rows[0]["type"] not in COMMANDS or rows[0]["position"] == rows[1]["position"]
    last = _for_entry(visit, rows[0], unlinked)
    if is_one_entry:
        return last
    if all(_is_undone(visit, row) for row in rows):
        return replace(last, is_batch=True)
    if all(_may_amend(visit, row, unlinked) for row in rows):
        return Choices(
            undo=visit.url_and_back(f"/undo/generation/{number}"),
            undo_label="Undo all of it",
            is_batch=True,
        )
    return Choices(is_batch=True)


def restore_url(visit: Visit, shown: Shown) -> str | None:
    """Where to bring back a record that is gone. `shown` must have its whole history."""
    standing = [step for step in shown.history if not step.amended]
    if any(EVENTS[step.type].erases for step in standing):
        return None
    first = shown.history[0].amended if shown.history else None
    if first and first.status == "undone":
        undoing = first.position
    elif deletions := [step for step in standing if is_deletion(step.type)]:
        undoing = deletions[-1].replaces or deletions[-1].position
    else:
        return None
    return visit.url_and_back(f"/undo/entry/{undoing}") if visit.can_write else None


def is_deletion(command: str) -> bool:
    return command.startswith("Delete") or command in _OTHER_DELETIONS


def _may_amend(visit: Visit, row: AuditRow, unlinked: Container[int]) -> bool:
    is_final = EVENTS[row["type"]].permanent or row["position"] in unlinked
    return visit.may(row["type"]) and not is_final


def _known_amendment(visit: Visit, row: AuditRow) -> AuditRow | None:
    """A page of an earlier generation must not show what was only decided afterwards."""
    amended: AuditRow | None = row["amended"]
    return amended if amended and amended["generation"] <= visit.outline.generation else None


def _is_undone(visit: Visit, row: AuditRow) -> bool:
    amended = _known_amendment(visit, row)
    return amended is not None and amended["status"] == "undone"
