"""Which records the order file cannot do without."""

from stackroom.domain.orders.records import ORDERS
from stackroom.domain.registers import Record
from stackroom.domain.state import State
from stackroom.domain.suppliers.records import Supplier


def why_needed(state: State, record: Record) -> str | None:
    """The cause and the way out, to follow the record's name in a refusal."""
    if isinstance(record, Supplier):
        for order in ORDERS.all(state):
            if order.vendor == record.serial:
                return f"has {ORDERS.describe(order)}, which the accounts must keep"
    return None
