"""Which records the catalogue cannot do without."""

from stackroom.domain.registers import Record
from stackroom.domain.state import State


def why_needed(state: State, record: Record) -> str | None:
    """The cause and the way out, to follow the record's name in a refusal."""
    return None
