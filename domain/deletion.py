"""The one rule for deleting a record of any kind."""

from stackroom.domain.books import needs as books
from stackroom.domain.circulation import needs as circulation
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal, not_before
from stackroom.domain.core.registers import R, Record, Register
from stackroom.domain.core.state import State
from stackroom.domain.journals import needs as journals
from stackroom.domain.orders import needs as orders


def why_needed(state: State, record: Record) -> str | None:
    """The reason and what to do about it, worded to follow the record's name."""
    reasons = (each.why_needed(state, record) for each in (circulation, journals, books, orders))
    return next(filter(None, reasons), None)


def find_to_delete(state: State, register: Register[R], code: str, day: Day) -> R:
    """The record, provided that no subject still needs it and that it was not used later."""
    record = register.find(state, code, day)
    described = register.describe(record)
    if reason := why_needed(state, record):
        raise Refusal("in-use", f"{described} {reason}", register.field)
    not_before(day, state.last_use(record.serial), f"{described} was last used")
    return record
