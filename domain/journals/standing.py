"""Where one issue stands, worked out from its steps."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from msgspec.structs import replace

from stackroom.domain.core.dates import add_days, add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.journals.issues import (
    FINAL_ANSWERS,
    CheckIn,
    Issue,
    Mark,
    Redirect,
    Reminder,
    ReminderHold,
    Response,
    Step,
    Undone,
)
from stackroom.domain.journals.numbering import covered
from stackroom.domain.journals.shelf import Loss, Shelf
from stackroom.domain.journals.waits import Waits

IssueStatus = Literal["expected", "late", "received", "unavailable", "withdrawn"]
MOST_REMINDERS = 3
INDEFINITELY = Day(2999, 12, 31)  # A hold with no end.


def receipts_in(steps: Sequence[Step]) -> list[CheckIn]:
    """The check-ins of one number that have not been undone."""
    receipts: list[CheckIn] = []
    for step in steps:
        if type(step) is CheckIn:
            receipts.append(step)
        elif type(step) is Undone:
            receipts = _without(receipts, step)
    return receipts


def _without(receipts: list[CheckIn], undone: Undone) -> list[CheckIn]:
    """Taking back a replacement leaves the check-in of the copy that it replaced."""
    left, gone = list[CheckIn](), set(undone.copies)
    for receipt in reversed(receipts):
        copies = receipt.copies
        if receipt.part == undone.part:
            copies = tuple(c for c in copies if c not in gone)
            if receipt.is_replacement:
                gone -= set(receipt.copies)
        if copies:
            left.append(replace(receipt, copies=copies))
    return left[::-1]


@dataclass(slots=True)
class Standing:
    issue: Issue
    receipts: list[CheckIn] = field(default_factory=list)
    is_held: bool = False  # Some copy of each of its numbers is on the shelf.
    lacking: tuple[int, ...] = ()  # The copies still to come of an issue that is held.
    marked: Day | None = None
    reminders: list[Reminder] = field(default_factory=list)
    responses: list[Response] = field(default_factory=list)
    held_back: Day | None = None
    redirected: int | None = None
    loss: Loss | None = None  # Why an issue that the library once had is no longer held.

    @property
    def has_come(self) -> bool:
        return self.is_held or self.loss is not None

    @property
    def is_written_off(self) -> bool:
        """It has gone, and nobody has asked for another by marking it missing."""
        return self.loss is not None and not self.marked

    @property
    def is_complete(self) -> bool:
        return self.is_held and not self.lacking

    @property
    def received(self) -> Day | None:
        return max((x.date for x in self.receipts), default=None) if self.is_complete else None

    @property
    def answer(self) -> str | None:
        return self.responses[-1].response if self.responses else None

    @property
    def promised(self) -> Day | None:
        return next((each.promised for each in reversed(self.responses) if each.promised), None)

    @property
    def is_closed(self) -> bool:
        """No reminder can fall due, whatever answer may come."""
        return self.is_complete or self.is_written_off or len(self.reminders) >= MOST_REMINDERS

    def expected(self, waits: Waits) -> Day:
        return add_days(self.issue.date, waits.transit_days)

    def status(self, waits: Waits, day: Day) -> IssueStatus:
        if self.is_complete:
            return "received"
        if self.is_written_off:
            return "withdrawn"
        if self.answer in FINAL_ANSWERS:
            return "unavailable"
        return "late" if self.marked or day > self.expected(waits) else "expected"

    def reminder_due(self, waits: Waits) -> Day | None:
        """The day on which the next reminder falls due, if one ever will."""
        if self.is_closed or self.answer in FINAL_ANSWERS or self.held_back == INDEFINITELY:
            return None
        if self.reminders:
            due = add_months(self.reminders[-1].date, 1)
        else:
            due = self.marked or add_days(self.expected(waits), 1 + waits.grace_days)
        return max([due, *(add_days(day, 1) for day in (self.promised, self.held_back) if day)])


def standing_of(issue: Issue, stories: Sequence[Sequence[Step]]) -> Standing:
    """`stories` has the steps of each number that the issue bears, in the order of their dates."""
    standing, lacking = Standing(issue, is_held=True), set[int]()
    for steps in stories:
        if issue.part:
            receipts = [each for each in receipts_in(steps) if each.part == issue.part]
        else:
            receipts = [each for each in receipts_in(steps) if not each.is_extra]
        standing.receipts += receipts
        if not receipts:
            standing.is_held = False
        elif len(receipts[0].copies) < receipts[0].subscribed:
            came = {copy for each in receipts for copy in each.copies}
            lacking |= set(range(1, receipts[0].subscribed + 1)) - came
    standing.lacking = tuple(sorted(lacking)) if standing.is_held else ()
    for step in stories[0]:
        if step.part == issue.part and type(step) is not CheckIn:
            _apply(standing, step)
    return standing


def apply_shelf(standing: Standing, shelf: Shelf) -> None:
    """Bring in what back volumes, losses and replacements say of the issue."""
    issue, loss = standing.issue, None
    if standing.is_held:
        if issue.volume in shelf.losses:
            loss = _loss_since_check_in(standing, shelf)
    else:
        loss = max(shelf.losses_of(issue), key=lambda each: each.at, default=None)
        entered = shelf.entered(issue)
        was_shelved = entered is not None and issue.date <= entered
        if was_shelved and not loss:
            standing.is_held = standing.marked is None or standing.marked < (entered or Day.min)
        elif loss and not _ends_the_wait(loss, issue, was_shelved):
            loss = None
    if loss:
        standing.is_held, standing.lacking, standing.loss = False, (), loss
        if standing.marked and standing.marked < loss.at[0]:
            standing.marked = None


def _ends_the_wait(loss: Loss, issue: Issue, was_shelved: bool) -> bool:
    """An issue that never came is still claimed, unless its whole volume has been discarded."""
    if loss.reason == "missing":
        return False
    return was_shelved or (loss.reason == "discarded" and issue.date <= loss.at[0])


def _loss_since_check_in(standing: Standing, shelf: Shelf) -> Loss | None:
    volume = standing.issue.volume
    kept = {n for x in standing.receipts if shelf.has(volume, x) for n in covered(x.number)}
    if kept.issuperset(covered(standing.issue.number)):
        return None
    losses = (loss for x in standing.receipts for loss in shelf.lost_copies(volume, x).values())
    return max(losses, key=lambda each: each.at)


def _apply(standing: Standing, step: Step) -> None:
    match step:
        case Mark():
            standing.marked = step.date if step.issue_date else None
        case Reminder():
            standing.reminders.append(step)
            standing.redirected = None
        case Response():
            standing.responses.append(step)
        case ReminderHold():
            standing.held_back = step.until
        case Redirect():
            standing.redirected = step.to
