"""What is known of the shelves apart from check-ins: back volumes, losses and replacements.

The latest word about an issue decides whether it is held. A check-in fills a gap that was
listed before it, and a gap or a loss that is recorded afterwards takes the issue away again.
"""

from collections.abc import Iterator
from typing import Literal, TypeAlias, cast

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.journals.issues import CheckIn, Issue
from stackroom.domain.journals.numbering import covered

Reason = Literal["lost", "damaged", "discarded"]
# An entry's date and position, which together say which of two entries is the later.
Moment: TypeAlias = tuple[Day, int]


class Loss(Value, array_like=True):
    volume: str
    number: str | None  # None stands for the whole volume.
    at: Moment
    reason: Reason | Literal["missing"] = "missing"  # Missing is a gap in a run of back volumes.
    part: str = ""
    copy: int | None = None  # None stands for every copy.

    def takes(self, number: str, part: str, is_extra: bool) -> bool:
        if self.number is None:
            return True
        is_the_part = self.part == part or not (self.part or is_extra)
        return is_the_part and self.number in covered(number)


class BackStock(Value):
    """What the runs of back volumes say, and since when each thing has been said."""

    volumes: dict[str, Moment]
    numbers: dict[str, Moment]  # For a journal that has no volumes.
    gaps: tuple[Loss, ...]


class Replacement(Value, tag=True):
    """Whole volumes that came back to the shelves."""

    volumes: tuple[str, ...]
    at: Moment


class Withdrawal(Value, tag=True):
    losses: tuple[Loss, ...]


NO_BACK_STOCK = BackStock(volumes={}, numbers={}, gaps=())
# By journal.
BACK_STOCK = Table("back-stock", int, BackStock)
# By journal and position.
SHELF_CHANGES = Table(
    "shelf-change",
    tuple[int, int],
    cast("type[Replacement | Withdrawal]", Replacement | Withdrawal),
)


class Shelf:
    def __init__(self, state: State, journal: int) -> None:
        stock = state.get(BACK_STOCK, journal) or NO_BACK_STOCK
        changes = [change for _, change in state.scan(SHELF_CHANGES, journal)]
        self.numbers = stock.numbers
        # The volumes that were said to be whole, apart from their listed gaps.
        self.volumes = dict(stock.volumes)
        # By volume, without those that a later entry of the whole volume has made good.
        self.losses: dict[str, list[Loss]] = {}
        gaps, withdrawn = list(stock.gaps), list[Loss]()
        for change in changes:
            if isinstance(change, Withdrawal):
                withdrawn += change.losses
                continue
            for volume in change.volumes:
                self.volumes[volume] = max(change.at, self.volumes.get(volume, change.at))
            gaps = [x for x in gaps if x.volume not in change.volumes or x.at > change.at]
        standing = (x for x in withdrawn if x.at >= self.volumes.get(x.volume, x.at))
        for loss in sorted((*gaps, *standing), key=lambda each: each.at):
            self.losses.setdefault(loss.volume, []).append(loss)

    def __bool__(self) -> bool:
        return bool(self.volumes or self.numbers or self.losses)

    def whole_loss(self, volume: str) -> Loss | None:
        """The latest loss of every copy of the whole volume."""
        losses = reversed(self.losses.get(volume, ()))
        return next((x for x in losses if x.number is None and x.copy is None), None)

    def accounts_for(self, volume: str, number: str) -> bool:
        """Whether an entry here says if the number is held, so that nothing need be inferred."""
        if volume:
            return volume in self.volumes or self.whole_loss(volume) is not None
        return number in self.numbers or any(x.number == number for x in self.losses.get("", ()))

    def entered(self, issue: Issue) -> Day | None:
        """The day on which the issue was said to be on the shelf, as part of a volume or run."""
        at = self.volumes.get(issue.volume) if issue.volume else self.numbers.get(issue.number)
        return at[0] if at and not issue.part else None

    def losses_of(self, issue: Issue) -> Iterator[Loss]:
        """Those that took every copy."""
        for loss in self.losses.get(issue.volume, ()):
            if loss.copy is None and loss.takes(issue.number, issue.part, bool(issue.part)):
                yield loss

    def lost_copies(self, volume: str, receipt: CheckIn, day: Day = Day.max) -> dict[int, Loss]:
        """The copies of a check-in that had gone by a day, each with its latest loss."""
        return {
            copy: loss
            for loss in self.losses.get(volume, ())
            if (receipt.date, receipt.position) < loss.at
            and loss.at[0] <= day
            and loss.takes(receipt.number, receipt.part, receipt.is_extra)
            for copy in receipt.copies
            if loss.copy in (None, copy)
        }

    def has(self, volume: str, receipt: CheckIn) -> bool:
        """Whether any copy of a check-in is still there."""
        return len(self.lost_copies(volume, receipt)) < len(receipt.copies)
