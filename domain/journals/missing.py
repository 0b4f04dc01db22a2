"""Marking an issue as missing, so that it is claimed without waiting."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Decision, Names, Refusal, not_before, warned
from stackroom.domain.core.state import State
from stackroom.domain.journals.checkin import (
    IssueCommand,
    IssueEvent,
    described,
    not_before_last,
)
from stackroom.domain.journals.issues import Issue, Mark
from stackroom.domain.journals.queue import no_reminder_left

IssueDate = Annotated[Day, Meta(description="The date on the cover, if it was not predicted.")]


class IssueMarkedMissing(IssueEvent):
    name = "MarkIssueMissing"
    issue_date: Day

    def sentence(self, names: Names) -> str:
        return f"Marked {self.issue(names)} as missing."


class MarkIssueMissing(IssueCommand):
    """Say that an issue or a part is published and has not come. It can be claimed at once.

    For an issue that was withdrawn, this asks the supplier for a replacement.
    """

    example = "--journal J1 --volume 4 --number 12 --issue-date 2023-12-15"
    issue_date: IssueDate | None = None

    def decide(self, state: State) -> Decision:
        kardex, issue = self.kardex(state), self.named(self.issue_date or self.date)
        if foreseen := kardex.find_predicted(issue.volume, issue.number, self.date):
            issue = Issue(
                volume=issue.volume, number=foreseen.number, date=foreseen.date, part=issue.part
            )
        standing, what = kardex.standing(issue), described(kardex, issue)
        if standing.received and standing.received <= self.date:
            raise Refusal(
                "invalid",
                f"{what} came on {standing.received}; if it has been lost since, use "
                f"{wording.command('WithdrawIssues')}, and if that check-in was wrong, "
                f"use {wording.verb('correct')} or {wording.command('UndoCheckIn')}",
                "number",
            )
        if standing.marked:
            raise Refusal("duplicate", f"{what} was marked missing on {standing.marked}", "number")
        not_before_last(kardex, issue, self.date, Mark, "had its mark taken off")
        journal, part = kardex.journal.serial, issue.part or None
        event = IssueMarkedMissing(
            journal=journal,
            volume=issue.volume,
            number=issue.number,
            part=part,
            issue_date=issue.date,
            date=self.date,
        )
        return warned(event, no_reminder_left(what, standing))


class IssueUnmarked(IssueEvent):
    name = "UnmarkIssueMissing"

    def sentence(self, names: Names) -> str:
        return f"Took the missing mark off {self.issue(names)}."


class UnmarkIssueMissing(IssueCommand):
    """Take the missing mark off an issue."""

    example = "--journal J1 --volume 4 --number 12"

    def decide(self, state: State) -> IssueUnmarked:
        kardex, issue = self.kardex(state), self.named(self.date)
        marked, what = kardex.standing(issue).marked, described(kardex, issue)
        if not marked:
            raise Refusal(
                "unknown-record",
                f"{what} is not marked missing; see {wording.report('issues')}",
                "number",
            )
        not_before(self.date, marked, f"{what} was marked missing")
        return IssueUnmarked(
            journal=kardex.journal.serial,
            volume=issue.volume,
            number=issue.number,
            part=issue.part or None,
            date=self.date,
        )
