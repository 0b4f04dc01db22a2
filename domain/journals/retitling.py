"""Recording a journal's change of title."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code, JournalRef, Text
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State
from stackroom.domain.journals import issn
from stackroom.domain.journals.fields import JournalCode, ShortTitle
from stackroom.domain.journals.records import JOURNALS


class JournalRetitled(Event):
    name = "RetitleJournal"
    journal: JournalRef
    title: str
    former_title: str
    short_title: str | None = None
    issn: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Retitled {names(self.journal)} from {self.former_title} to {self.title}."


class RetitleJournal(Command):
    """Record a change of title. The old one is kept, and the catalogue refers from it."""

    example = "--journal J1 --title 'Plasma and Fusion Letters'"
    journal: JournalCode
    title: Annotated[Text, Meta(description="The journal's new title.")]
    short_title: ShortTitle | None = None
    issn: Annotated[Code, Meta(description="The ISSN, if the new title has its own.")] | None = None

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find_to_change(state, self.journal, self.date)
        if self.title == journal.label:
            raise Refusal("duplicate", f"{JOURNALS.describe(journal)} has that title now", "title")
        new = self.issn and issn.written(self.issn, "issn")
        event = JournalRetitled(
            journal=journal.serial,
            title=self.title,
            former_title=journal.label,
            short_title=self.short_title,
            issn=new,
            date=self.date,
        )
        return warned(event, *issn.misprints(new))
