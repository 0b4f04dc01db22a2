"""Terms, for loans that run until the end of term."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.circulation.calendar import Calendar, calendar_on
from stackroom.domain.circulation.records import LOANS, Loan
from stackroom.domain.circulation.rules import TERMS, rule_of
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day
from stackroom.domain.core.messages import Command, Decision, Event, Names, not_before, warned
from stackroom.domain.core.state import State


def is_due_on(state: State, loan: Loan, day: Day, calendar: Calendar) -> bool:
    """The loans of a term that ends on a closed day count, though due on the next open one."""
    rule = rule_of(state, loan)
    return loan.due == day or (rule.until_term_end and loan.due == rule.on_open_day(day, calendar))


class TermSet(Event):
    name = "SetTerm"
    term: str
    last: Day

    def sentence(self, names: Names) -> str:
        return f"Set the end of term {self.term} to {self.last}."


class SetTerm(Command):
    """Say when a term ends, for loans that run until the end of term."""

    example = "--term 2024-spring --last 2024-05-31"
    term: Annotated[Code, Meta(description="A name for the term, such as 2024-spring.")]
    last: Annotated[Day, Meta(description="The last day of the term, on which its loans are due.")]

    def decide(self, state: State) -> Decision:
        not_before(self.date, state.changed(TERMS, self.term), f"term {self.term} was last set")
        event = TermSet(term=self.term, last=self.last, date=self.date)
        return warned(event, self._loans_left_behind(state))

    def _loans_left_behind(self, state: State) -> str | None:
        old, calendar = state.get(TERMS, self.term), calendar_on(state, self.date)
        if old is None or old == self.last:
            return None
        loans = (loan for _, loan in state.scan(LOANS) if rule_of(state, loan).until_term_end)
        count = sum(is_due_on(state, loan, old, calendar) for loan in loans)
        if not count:
            return None
        return (
            f"{count} {'loan is' if count == 1 else 'loans are'} still due at the old end of term; "
            f"to change that, use {wording.command('MoveDueDates')} with "
            f"{wording.field('was_due')} {old} and {wording.field('due')} {self.last}"
        )
