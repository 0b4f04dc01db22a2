"""How often each journal's loose issues and bound volumes were lent."""

from collections import Counter

from stackroom.domain.circulation.records import LOANS, RETURNS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.domain.journals.binding_records import LOOSE_ISSUES, UNITS


def loans_in(state: State, year: int) -> Counter[int]:
    """By journal, the loans that began in a year."""
    journal_of = {book: key[0] for key, book in state.scan(LOOSE_ISSUES)}
    journal_of |= {unit.book: unit.journal for _, unit in state.scan(UNITS.records) if unit.book}
    if not journal_of:
        return Counter()
    ended = ((book, back.loan) for (_, book, _), back in state.scan(RETURNS, since=Day(year, 1, 1)))
    return Counter(
        journal_of[book]
        for book, loan in (*ended, *state.scan(LOANS))
        if book in journal_of and loan and loan.charged.year == year
    )
