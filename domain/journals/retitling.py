"""A journal's changes of title, and the ISSN and span of each former title."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day, JournalRef, Text
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    amended,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.journals import issn
from stackroom.domain.journals.fields import JournalCode, ShortTitle
from stackroom.domain.journals.records import JOURNALS, FormerTitle, Journal

NewIssn = Annotated[Code, Meta(description="The ISSN, if the new title has its own.")]
NewOnlineIssn = Annotated[Code, Meta(description="The online ISSN, if the new title has its own.")]
FirstIssue = Annotated[
    Day,
    Meta(
        description="Issues dated from this day on bear the new title. By default, the date of "
        "this entry."
    ),
]
FormerIssn = Annotated[Code, Meta(description="The ISSN that the former title had.")]
FormerOnlineIssn = Annotated[Code, Meta(description="The online ISSN that the former title had.")]
Starts = Annotated[Day, Meta(description="Issues dated from this day on bear the former title.")]
Ends = Annotated[Day, Meta(description="Issues dated up to this day bear the former title.")]


class JournalRetitled(Event):
    name = "RetitleJournal"
    journal: JournalRef
    title: str
    former_title: str
    short_title: str | None = None
    issn: str | None = None
    online_issn: str | None = None
    starts: Day | None = None

    def sentence(self, names: Names) -> str:
        return f"Retitled {names(self.journal)} from {self.former_title} to {self.title}."


class RetitleJournal(Command):
    """Record a change of title. The old one is kept with its ISSN, and earlier issues bear it."""

    example = "--journal J1 --title 'Plasma and Fusion Letters'"
    journal: JournalCode
    title: Annotated[Text, Meta(description="The journal's new title.")]
    short_title: ShortTitle | None = None
    issn: NewIssn | None = None
    online_issn: NewOnlineIssn | None = None
    starts: FirstIssue | None = None

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find_to_change(state, self.journal, self.date)
        if self.title == journal.label:
            raise Refusal("duplicate", f"{JOURNALS.describe(journal)} has that title now", "title")
        began = journal.title_starts
        if self.starts and began and self.starts <= began:
            raise Refusal(
                "invalid",
                f"{JOURNALS.describe(journal)} took its present title on {began}; give a later day",
                "starts",
            )
        event = JournalRetitled(
            journal=journal.serial,
            title=self.title,
            former_title=journal.label,
            short_title=self.short_title,
            issn=self.issn and issn.written(self.issn, "issn"),
            online_issn=self.online_issn and issn.written(self.online_issn, "online_issn"),
            starts=self.starts,
            date=self.date,
        )
        return warned(event, *issn.misprints(event.issn, event.online_issn))


class FormerTitleSet(Event):
    name = "SetFormerTitle"
    journal: JournalRef
    former: FormerTitle

    def sentence(self, names: Names) -> str:
        return f"Recorded that {names(self.journal)} was formerly {self.former.in_words}."


class SetFormerTitle(Command):
    """Add a title that a journal had in the past, or change the ISSN or span of a former title."""

    example = "--journal J1 --title 'Plasma Notes' --starts 1990-01-01 --ends 2004-12-31"
    journal: JournalCode
    title: Annotated[Text, Meta(description="The former title.")]
    issn: FormerIssn | UnsetType | None = UNSET
    online_issn: FormerOnlineIssn | UnsetType | None = UNSET
    starts: Starts | UnsetType | None = UNSET
    ends: Ends | UnsetType | None = UNSET

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find_to_change(state, self.journal, self.date)
        known = {each.title.casefold(): each for each in journal.former_titles}
        old = known.get(self.title.casefold(), FormerTitle(title=self.title))
        typed = {"issn": self.issn, "online_issn": self.online_issn}
        issns = {
            field: issn.written(text, field)
            for field, text in typed.items()
            if isinstance(text, str)
        }
        new = amended(old, self, title=old.title, **issns)
        _check_span(journal, old, new)
        event = FormerTitleSet(journal=journal.serial, former=new, date=self.date)
        return warned(event, *issn.misprints(*issns.values()))


def _check_span(journal: Journal, old: FormerTitle, new: FormerTitle) -> None:
    if not (new.starts and new.ends):
        return
    if new.starts > new.ends:
        message = f"{new.title} would start on {new.starts}, after it ends on {new.ends}"
        raise Refusal("invalid", message, "starts")
    for other in journal.former_titles:
        if other != old and other.ends and new.starts <= other.ends <= new.ends:
            raise Refusal(
                "invalid",
                f"{JOURNALS.describe(journal)} was {other.title} until {other.ends}; give other "
                f"dates, or change that title's with {wording.command('SetFormerTitle')}",
                "starts",
            )
