"""Which records the catalogue cannot do without."""

from stackroom.domain.books.records import CROSS_REFERENCES, USES, Heading
from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State


def why_needed(state: State, record: Record) -> str | None:
    """The cause and the way out, to follow the record's name in a refusal."""
    uses = state.get(USES, record.serial)
    books = "1 book" if uses == 1 else f"{uses} books"
    if not isinstance(record, Heading):
        way_out = "change each one's requester or status first (the report book-24 lists them)"
        return f"keeps {books} at their desk; {way_out}" if uses else None
    if uses:
        return f"is on {books}; take it off with ChangeBook first"
    for reference in CROSS_REFERENCES.all(state):
        if record.serial in (reference.pointer.subject, reference.pointer.from_subject):
            return f"is named by {CROSS_REFERENCES.describe(reference)}; delete that first"
    return None
