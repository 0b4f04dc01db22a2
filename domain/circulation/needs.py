"""Which records the loan desk cannot do without."""

from stackroom.domain.circulation.records import BORROWED, LOANS
from stackroom.domain.registers import Record
from stackroom.domain.state import State


def why_needed(state: State, record: Record) -> str | None:
    """The cause and the way out, to follow the record's name in a refusal."""
    if state.get(LOANS, record.serial):
        return "is on loan; discharge it first"
    if state.get(BORROWED, record.serial):
        return "has books on loan; discharge them first"
    return None
