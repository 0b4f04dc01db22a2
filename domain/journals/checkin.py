"""Checking issues in, and taking a check-in back."""

from operator import attrgetter
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Count, Day, JournalRef, Text
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.issues import Category, CheckIn, Issue, Undone
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.next_issue import LOOK_AHEAD_DAYS, next_issue, volume_meant
from stackroom.domain.journals.numbering import Label, cited, covered, tidy
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.standing import receipts_in

Volume = Annotated[Label, Meta(description="The issue's volume.")]
Number = Annotated[Label, Meta(description="The issue's number, or 5/6 for a combined issue.")]
Part = Annotated[Label, Meta(description="The part, if the issue comes in several.")]
NextVolume = Annotated[
    Label, Meta(description="The issue's volume. By default, the likeliest one.")
]
NextNumber = Annotated[
    Label,
    Meta(description="The issue's number, or 5/6 for a combined issue. By default, the next one."),
]
Copy = Annotated[Count, Meta(description="The number of one copy. By default, all copies.")]
Kind = Annotated[Category, Meta(description="What kind of issue it is.")]
IssueDate = Annotated[Day, Meta(description="The date on the cover, if it was not predicted.")]
SUPPLEMENT = "suppl."


class IssueEvent(Event):
    journal: JournalRef
    volume: str
    number: str
    part: str | None

    def issue(self, names: Names) -> str:
        return f"{cited(self.volume, self.number, self.part)} of {names(self.journal)}"


class IssueCommand(Command):
    journal: JournalCode
    volume: Volume
    number: Number
    part: Part | None = None

    def kardex(self, state: State) -> Kardex:
        return kardex_of(state, JOURNALS.find(state, self.journal, self.date))

    def named(self, day: Day) -> Issue:
        return Issue(
            volume=tidy(self.volume), number=tidy(self.number), date=day, part=tidy(self.part or "")
        )


def described(kardex: Kardex, issue: Issue) -> str:
    return f"{issue.cited} of {JOURNALS.describe(kardex.journal)}"


def _of_copies(copies: tuple[int, ...], subscribed: int) -> str:
    if len(copies) == subscribed:
        return ""
    return f"{'copy' if len(copies) == 1 else 'copies'} {', '.join(map(str, copies))} of "


def _checked_in(kardex: Kardex, issue: Issue) -> list[CheckIn]:
    """The check-ins of this very part, under any of the issue's numbers."""
    stories = (kardex.story(issue.volume, number) for number in covered(issue.number))
    return [each for steps in stories for each in receipts_in(steps) if each.part == issue.part]


def not_before_last(kardex: Kardex, issue: Issue, day: Day, kind: type, what: str) -> None:
    """Refuse a day before the last step of this kind that the issue has."""
    for number in covered(issue.number):
        for step in reversed(kardex.story(issue.volume, number)):
            if type(step) is kind and step.part == issue.part:
                not_before(day, step.date, f"{described(kardex, issue)} {what}")


class IssueReceived(IssueEvent):
    name = "ReceiveIssue"
    issue_date: Day
    copies: tuple[int, ...] = (1,)
    subscribed: int = 1
    category: Category = "regular"
    description: str | None = None
    predicted: bool = True

    def sentence(self, names: Names) -> str:
        kind = "" if self.category == "regular" else f" ({self.category})"
        return f"Received {_of_copies(self.copies, self.subscribed)}{self.issue(names)}{kind}."


class ReceiveIssue(Command):
    """Check an issue in. With no number, it is the one after the latest that came.

    Once any part of a number has come, that number is no longer claimed. A supplement does not
    count as its number, nor does an index that is given a part.
    """

    example = "--journal J1 --volume 5 --number 1"
    journal: JournalCode
    volume: NextVolume | None = None
    number: NextNumber | None = None
    part: Part | None = None
    copy: Copy | None = None
    category: Kind = "regular"
    description: Annotated[Text, Meta(description="The issue's own title or topic.")] | None = None
    issue_date: IssueDate | None = None

    def decide(self, state: State) -> Decision:
        kardex = kardex_of(state, JOURNALS.find(state, self.journal, self.date))
        volume, number = self._numbers(kardex)
        foreseen = kardex.find_predicted(volume, number, self.date)
        dated = foreseen.date if foreseen else self.issue_date or self.date
        issue = Issue(volume=volume, number=number, date=dated, part=self._part())
        earlier = _checked_in(kardex, issue)
        if earlier:
            subscribed = earlier[0].subscribed
        else:
            subscribed = JOURNALS.get(state.as_of(self.date), kardex.journal.serial).details.copies
        copies = self._copies(kardex, issue, earlier, subscribed)
        not_before_last(kardex, issue, self.date, Undone, "had its check-in undone")
        event = IssueReceived(
            journal=kardex.journal.serial,
            volume=volume,
            number=number,
            part=issue.part or None,
            issue_date=dated,
            copies=copies,
            subscribed=subscribed,
            category=self.category,
            description=self.description,
            predicted=foreseen is not None,
            date=self.date,
        )
        return warned(event, self._unexpected(kardex, issue, foreseen))

    def _numbers(self, kardex: Kardex) -> tuple[str, str]:
        if self.volume and self.number:
            return tidy(self.volume), tidy(self.number)
        journal = JOURNALS.describe(kardex.journal)
        if self.part or self.category == "supplement":
            raise Refusal("invalid", "a part or supplement needs its volume and number", "number")
        issue = next_issue(kardex, self.date, self.copy)
        if issue is None:
            raise Refusal(
                "invalid",
                f"no issue of {journal} is expected; give a volume and number, "
                f"or use {wording.command('SetPattern')}",
                "number",
            )
        if self.volume and tidy(self.volume) != issue.volume:
            raise Refusal(
                "invalid", f"the next issue of {journal} is {issue.cited}; give a number", "number"
            )
        if not self.number:
            return issue.volume, issue.number
        return volume_meant(kardex, issue, tidy(self.number), self.date), tidy(self.number)

    def _part(self) -> str:
        part = tidy(self.part or "")
        if self.category == "supplement" and not part.casefold().startswith("suppl"):
            return f"{SUPPLEMENT} {part}".rstrip()
        return part

    def _copies(
        self, kardex: Kardex, issue: Issue, earlier: list[CheckIn], subscribed: int
    ) -> tuple[int, ...]:
        if self.copy and self.copy > subscribed:
            raise Refusal(
                "invalid",
                f"there is no copy {self.copy} of {described(kardex, issue)}: the library takes "
                f"{subscribed}; raise its copies with {wording.command('ChangeJournal')}",
                "copy",
            )
        came = {copy: receipt for receipt in earlier for copy in receipt.copies}
        offered = (self.copy,) if self.copy else range(1, subscribed + 1)
        if new := tuple(copy for copy in offered if copy not in came):
            return new
        first = came[offered[0]]
        raise Refusal(
            "duplicate",
            f"{described(kardex, replace(issue, number=first.number))} came "
            f"on {first.date}; if this is a further part give its {wording.field('part')}, "
            f"and if that check-in was wrong use {wording.verb('correct')} "
            f"or {wording.command('UndoCheckIn')}",
            "number",
        )

    def _unexpected(self, kardex: Kardex, issue: Issue, foreseen: Issue | None) -> str | None:
        if self.category in ("supplement", "index") or not kardex.is_predicted:
            return None
        if foreseen is None:
            return f"{described(kardex, issue)} was not predicted; check its number and the pattern"
        if not set(covered(foreseen.number)) <= set(covered(issue.number)):
            return f"{described(kardex, foreseen)} was predicted as one; the rest is still expected"
        if (foreseen.date - self.date).days > LOOK_AHEAD_DAYS:
            return f"{described(kardex, issue)} is not due until {foreseen.date}; check its number"
        return None


class CheckInUndone(IssueEvent):
    name = "UndoCheckIn"
    copies: tuple[int, ...] = (1,)
    subscribed: int = 1

    def sentence(self, names: Names) -> str:
        copies = _of_copies(self.copies, self.subscribed)
        return f"Undid the check-in of {copies}{self.issue(names)}."

    def reverses(self, earlier: Event) -> bool:
        what = attrgetter("journal", "volume", "number", "part", "copies")
        return isinstance(earlier, IssueReceived) and what(earlier) == what(self)


class UndoCheckIn(IssueCommand):
    """Take back a wrong check-in.

    Give it the date of the check-in, and no report of a past day will show the issue as received.
    """

    example = "--journal J1 --volume 5 --number 1"
    copy: Copy | None = None

    def decide(self, state: State) -> CheckInUndone:
        kardex, issue = self.kardex(state), self.named(self.date)
        receipts = [r for r in _checked_in(kardex, issue) if self.copy in (None, *r.copies)]
        if not receipts:
            steps = kardex.story(issue.volume, covered(issue.number)[0])
            parts = sorted({each.part for each in receipts_in(steps)} - {"", issue.part})
            remedy = (
                f"give a part: {', '.join(parts)}" if parts else f"see {wording.report('issues')}"
            )
            raise Refusal(
                "unknown-record",
                f"{f'copy {self.copy} of ' if self.copy else ''}{described(kardex, issue)} "
                f"is not checked in; {remedy}",
                "number",
            )
        if len(covers := {each.number for each in receipts}) > 1:
            raise Refusal(
                "invalid",
                f"{described(kardex, issue)} came as {' and '.join(sorted(covers))}; "
                "undo one copy or number at a time",
                "number",
            )
        not_before(self.date, max(r.date for r in receipts), f"{described(kardex, issue)} came")
        came = sorted({copy for each in receipts for copy in each.copies})
        return CheckInUndone(
            journal=kardex.journal.serial,
            volume=issue.volume,
            number=receipts[0].number,
            part=issue.part or None,
            copies=(self.copy,) if self.copy else tuple(came),
            subscribed=receipts[0].subscribed,
            date=self.date,
        )
