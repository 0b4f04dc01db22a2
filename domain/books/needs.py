"""Which records cannot be deleted because the catalogue still uses them."""

from stackroom.domain.books.records import CROSS_REFERENCES, USES, Heading
from stackroom.domain.core import wording
from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State


def why_needed(state: State, record: Record) -> str | None:
    """Why the record must stay and what to do about it, worded to follow its name in a refusal."""
    uses = state.get(USES, record.serial)
    books = "1 book" if uses == 1 else f"{uses} books"
    if not isinstance(record, Heading):
        way_out = (
            f"change each one's requester or status first ({wording.report('book-24')} lists them)"
        )
        return f"keeps {books} at their desk; {way_out}" if uses else None
    if uses:
        return f"is on {books}; take it off with {wording.command('ChangeBook')} first"
    for reference in CROSS_REFERENCES.all(state):
        if record.serial in (reference.pointer.subject, reference.pointer.from_subject):
            return f"is named by {CROSS_REFERENCES.describe(reference)}; delete that first"
    return None
