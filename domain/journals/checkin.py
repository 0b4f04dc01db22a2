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
    given,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.core.wording import noun_for
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.in_hand import InHand, doubts_about, issue_in_hand
from stackroom.domain.journals.issues import Category, CheckIn, Issue, Undone
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.numbering import (
    Label,
    as_supplement,
    cited,
    covered,
    is_supplement,
    tidy,
)
from stackroom.domain.journals.prediction import is_whole_volume
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.standing import receipts_in

Volume = Annotated[Label, Meta(description="The issue's volume, if the journal has volumes.")]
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
IssueDate = Annotated[
    Day, Meta(description="The date on the cover. With no number, it says which issue this is.")
]
CoverText = Annotated[
    Text,
    Meta(description="Instead of volume and number, what the cover says, such as 'Nov. 2019'."),
]


class IssueEvent(Event):
    journal: JournalRef
    volume: str
    number: str
    part: str | None

    def issue(self, names: Names) -> str:
        return f"{cited(self.volume, self.number, self.part)} of {names(self.journal)}"


class IssueCommand(Command):
    journal: JournalCode
    volume: Volume | None = None
    number: Number | None = None
    part: Part | None = None

    def kardex(self, state: State) -> Kardex:
        kardex = kardex_of(state, JOURNALS.find(state, self.journal, self.date))
        patterns = kardex.patterns
        if not self.volume and _has_volumes(kardex):
            raise Refusal("invalid", f"give the issue's {wording.field('volume')}", "volume")
        is_whole = self.volume and (self.part or any(map(is_whole_volume, patterns)))
        if not (self.number or is_whole):
            raise Refusal("invalid", f"give the issue's {wording.field('number')}", "number")
        return kardex

    def named(self, day: Day) -> Issue:
        volume, number, part = (tidy(each or "") for each in (self.volume, self.number, self.part))
        return Issue(volume=volume, number=number, date=day, part=part)


def _has_volumes(kardex: Kardex) -> bool:
    named = (*(each.volume for each in kardex.patterns), *(v for v, _ in kardex.stories()))
    return "" not in named


def described(kardex: Kardex, issue: Issue) -> str:
    return f"{kardex.captioned(issue).cited} of {JOURNALS.describe(kardex.journal)}"


def _of_copies(copies: tuple[int, ...], subscribed: int) -> str:
    if len(copies) == subscribed:
        return ""
    return f"{noun_for(len(copies), 'copy', 'copies')} {', '.join(map(str, copies))} of "


def check_ins_of(kardex: Kardex, issue: Issue) -> list[CheckIn]:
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
    cover_date: Day | None = None  # If it is not the predicted `issue_date`.
    cited_as: str | None = None  # If the journal has captions or cover dates of its own.
    replacement: bool = False  # One of these copies came before, and has gone.

    def issue(self, names: Names) -> str:
        return (
            f"{self.cited_as} of {names(self.journal)}" if self.cited_as else super().issue(names)
        )

    def sentence(self, names: Names) -> str:
        kind = "" if self.category == "regular" else f" ({self.category})"
        return f"Received {_of_copies(self.copies, self.subscribed)}{self.issue(names)}{kind}."


class ReceiveIssue(Command):
    """Check an issue in. With no number, it is the one after the latest that came.

    A supplement does not count as its number, nor does an index that is given a part. With a
    volume and no number, either belongs to the whole volume. A replacement for an issue that was
    withdrawn is checked in like the first.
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
    cover: CoverText | None = None

    def decide(self, state: State) -> Decision:
        kardex = kardex_of(state, JOURNALS.find(state, self.journal, self.date))
        # The check-in page names a volume's supplement by its part alone.
        is_named_so = not self.number and is_supplement(self.part or "")
        category: Category = "supplement" if is_named_so else self.category
        hand = InHand(**given(self, InHand, category=category))
        issue, foreseen, cover_date = issue_in_hand(kardex, hand)
        earlier = check_ins_of(kardex, issue)
        taken = JOURNALS.get(state.as_of(self.date), kardex.journal.serial).details.copies
        subscribed = earlier[0].subscribed if earlier else taken
        if self.copy and self.copy > subscribed:  # A back issue, for a copy that was added since.
            subscribed = max(subscribed, taken)
        copies = self._copies(kardex, issue, earlier, subscribed)
        not_before_last(kardex, issue, self.date, Undone, "had its check-in undone")
        event = IssueReceived(
            journal=kardex.journal.serial,
            volume=issue.volume,
            number=issue.number,
            part=issue.part or None,
            issue_date=issue.date,
            copies=copies,
            subscribed=subscribed,
            category=category,
            description=self.description,
            predicted=foreseen is not None,
            cover_date=cover_date,
            replacement=any(copy in each.copies for each in earlier for copy in copies),
            cited_as=None if issue.cited == cited(*issue.key) else issue.cited,
            date=self.date,
        )
        return warned(event, *doubts_about(kardex, hand, issue, foreseen))

    def _copies(
        self, kardex: Kardex, issue: Issue, earlier: list[CheckIn], subscribed: int
    ) -> tuple[int, ...]:
        if self.copy and self.copy > subscribed:
            raise Refusal(
                "invalid",
                f"there is no copy {self.copy} of {described(kardex, issue)}: the library took "
                f"{subscribed} on {self.date}; raise its copies with "
                f"{wording.command('ChangeJournal')}",
                "copy",
            )
        came = {
            copy: receipt
            for receipt in earlier
            for copy in receipt.copies
            if copy not in kardex.shelf.lost_copies(issue.volume, receipt, self.date)
        }
        offered = (self.copy,) if self.copy else range(1, subscribed + 1)
        if new := tuple(copy for copy in offered if copy not in came):
            return new
        first = came[offered[0]]
        raise Refusal(
            "duplicate",
            f"{described(kardex, replace(issue, number=first.number))} came "
            f"on {first.date}; if this is a further part give its {wording.field('part')}, "
            f"if it is a replacement use {wording.command('WithdrawIssues')} first, "
            f"and if that check-in was wrong use {wording.verb('correct')} "
            f"or {wording.command('UndoCheckIn')}",
            "number",
        )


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
        if (not issue.number or is_supplement(issue.number)) and not check_ins_of(kardex, issue):
            supplement = replace(issue, part=as_supplement(issue.part))
            issue = supplement if check_ins_of(kardex, supplement) else issue
        receipts = [r for r in check_ins_of(kardex, issue) if self.copy in (None, *r.copies)]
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
