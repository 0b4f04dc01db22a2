"""Finding readers by name, for `search` and `show`."""

from typing import Any

from msgspec.structs import replace

from stackroom.domain.core.filing import words
from stackroom.library import Library
from stackroom.projections.listing import Listing


def readers_named(library: Library, name: str, **cut: Any) -> Listing:
    """The people whose name or number has a word beginning with each word given."""
    wanted, people = words(name), library.report("people", **cut)

    def matches(row: dict[str, Any]) -> bool:
        own = words(f"{row['name']} {row['person']}")
        return bool(wanted) and all(any(x.startswith(start) for x in own) for start in wanted)

    return replace(people, rows=list(filter(matches, people.rows)))


def in_brief(readers: Listing, most: int = 10) -> str:
    """Such as `12 (Example, Ada); 13 (Example, Bo)`."""
    named = "; ".join(f"{row['person']} ({row['name']})" for row in readers.rows[:most])
    return named + (f"; and {len(readers.rows) - most} more" if len(readers.rows) > most else "")
