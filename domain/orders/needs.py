"""Which records cannot be deleted because orders or invoices name them."""

from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State
from stackroom.domain.orders.records import DEALT_WITH


def why_needed(state: State, record: Record) -> str | None:
    """Why the record must stay and what to do about it, worded to follow its name in a refusal."""
    if state.get(DEALT_WITH, record.serial):
        return "has orders or invoices, which the accounts must keep; change its details instead"
    return None
