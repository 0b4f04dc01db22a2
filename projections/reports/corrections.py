"""The list of undos and corrections, for an auditor."""

from collections.abc import Iterator

from stackroom.domain.core.fields import Day
from stackroom.domain.history.amendments import AMENDMENTS, Amendment, Swap
from stackroom.projections.event_values import briefly
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class CorrectionRow(Row):
    generation: int
    date: Day
    recorded: str
    operator: str
    reason: str
    position: int
    type: str
    action: str
    dependent: bool
    before: str | None
    after: str | None


def corrections(cut: Cut, options: Options) -> Iterator[CorrectionRow]:
    """Every entry that has been undone, corrected or restored: by whom, when, why and how."""
    names = Namer(cut.known)
    for position, _ in cut.known.scan(AMENDMENTS):
        amendment, generation = cut.log.event(position), cut.log.generation_of(position)
        assert isinstance(amendment, Amendment)
        if amendment.date <= cut.date:
            for swap in amendment.swaps:
                before, after = _in_words(cut, swap, names)
                yield CorrectionRow(
                    generation=generation.number,
                    date=amendment.date,
                    recorded=generation.label.recorded,
                    operator=generation.label.operator,
                    reason=amendment.reason,
                    position=swap.position,
                    type=cut.log.event(swap.before or swap.after).name,
                    action=swap.action,
                    dependent=swap.cause != "asked",
                    before=before,
                    after=after,
                )


def _in_words(cut: Cut, swap: Swap, names: Namer) -> tuple[str | None, str | None]:
    old, new = (cut.log.event(at) if at else None for at in (swap.before, swap.after))
    fields = briefly(old, new, names) if old and new else ("", "")
    before, after = (
        f"{event.date} {names.sentence(event)}{differing and f' ({differing})'}" if event else None
        for event, differing in zip((old, new), fields, strict=True)
    )
    return before, after


REPORTS = [
    Report(
        "corrections",
        "Undone and corrected entries",
        Options,
        CorrectionRow,
        corrections,
        unprinted=("recorded", "type"),
        unlinking_changes="cells",
    )
]
