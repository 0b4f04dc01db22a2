"""What back volumes, withdrawals and replacements say is on the shelves."""

from stackroom.domain.core.state import Tables
from stackroom.domain.journals.back_volumes import (
    RunEvent,
    label_in,
    missing_issues,
    missing_volumes,
)
from stackroom.domain.journals.records import BACK_VOLUMES
from stackroom.domain.journals.shelf import (
    BACK_STOCK,
    NO_BACK_STOCK,
    SHELF_CHANGES,
    BackStock,
    Loss,
    Replacement,
    Withdrawal,
)
from stackroom.domain.journals.withdrawing import IssuesWithdrawn, VolumesReplaced
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(RunEvent)
def runs_changed(event: RunEvent, tables: Tables) -> None:
    """A gap that was listed before keeps its moment, so an issue that has filled it stays held."""
    old, now = tables.get(BACK_STOCK, event.journal) or NO_BACK_STOCK, (event.date, tables.position)
    volumes, numbers, gaps = {}, {}, list[tuple[str, str | None]]()
    for run in tables.get(BACK_VOLUMES, event.journal) or ():
        absent, lacking = missing_volumes(run), missing_issues(run)
        for count in range(run.first_volume, run.last_volume + 1):
            label = label_in(run, count)
            if count in absent:
                gaps.append(("", label) if run.without_volumes else (label, None))
            elif run.without_volumes:
                numbers[label] = old.numbers.get(label, now)
            else:
                volumes[label] = old.volumes.get(label, now)
                gaps += ((label, number) for number in lacking.get(count, ()))
    listed = {(gap.volume, gap.number): gap.at for gap in old.gaps}
    losses = (Loss(volume=v, number=n, at=listed.get((v, n), now)) for v, n in gaps)
    stock = BackStock(volumes=volumes, numbers=numbers, gaps=tuple(losses))
    tables.put(BACK_STOCK, event.journal, stock)


@projection.on(IssuesWithdrawn)
def withdrawn(event: IssuesWithdrawn, tables: Tables) -> None:
    losses = tuple(
        Loss(
            volume=volume,
            number=number,
            at=(event.date, tables.position),
            reason=event.reason,
            part=event.part or "",
            copy=event.copy,
        )
        for volume in event.volumes
        for number in event.numbers or (None,)
    )
    tables.put(SHELF_CHANGES, (event.journal, tables.position), Withdrawal(losses=losses))


@projection.on(VolumesReplaced)
def replaced(event: VolumesReplaced, tables: Tables) -> None:
    change = Replacement(volumes=event.volumes, at=(event.date, tables.position))
    tables.put(SHELF_CHANGES, (event.journal, tables.position), change)
