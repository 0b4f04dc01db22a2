"""Which records the order file cannot do without."""

from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State
from stackroom.domain.orders.records import DEALT_WITH


def why_needed(state: State, record: Record) -> str | None:
    """The cause and the way out, to follow the record's name in a refusal."""
    if state.get(DEALT_WITH, record.serial):
        return "has orders or invoices, which the accounts must keep; change its details instead"
    return None
