"""Which records the journal master cannot do without."""

from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.registers import Record
from stackroom.domain.state import State
from stackroom.domain.suppliers.records import Supplier


def why_needed(state: State, record: Record) -> str | None:
    """The cause and the way out, to follow the record's name in a refusal."""
    if isinstance(record, Supplier):
        for journal in JOURNALS.all(state):
            if record.serial in (journal.details.vendor, journal.details.publisher):
                return f"supplies {JOURNALS.describe(journal)}; change that first"
    return None
