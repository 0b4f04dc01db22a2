"""Finding the last unlinking, which must be known before any earlier event is projected."""

from stackroom.domain.core.state import State
from stackroom.domain.retention.records import LAST_UNLINKING, UNLINKING_IN_FORCE, Unlinking
from stackroom.projections.dispatch import EVENTS
from stackroom.store.log import link_keys
from stackroom.store.log.chain import Log, Stored
from stackroom.store.log.codec import Codec
from stackroom.store.log.keys import Keyring
from stackroom.store.tables.present import StoredTables

UNLINK = "UnlinkOldLoans"


def unlinking_in(stored: Stored, keys: Keyring) -> Unlinking | None:
    """None unless the event is an `UnlinkOldLoans` that erased something."""
    if stored.topic != UNLINK:
        return None
    from stackroom.domain.retention.unlinking import LoansUnlinked

    event = Codec(EVENTS, keys).decode(stored)
    assert isinstance(event, LoansUnlinked)
    return event.as_row(stored.position) if event.number else None


def last_unlinking(log: Log, keys: Keyring, after: int, upto: int) -> Unlinking | None:
    """The last between two positions. A library that has never sealed a link is not searched."""
    if not link_keys.has_link_keys(keys):
        return None
    return next(filter(None, (unlinking_in(x, keys) for x in log.backwards(upto, after))), None)


def put_in_force(tables: StoredTables, unlinking: Unlinking | None) -> None:
    """Call this on new tables, before the first event."""
    if unlinking and not tables.get(UNLINKING_IN_FORCE, 0):
        tables.put(UNLINKING_IN_FORCE, 0, unlinking)


def is_pending(tables: State) -> bool:
    """Whether the tables still hold links that have been erased in the log."""
    return tables.get(LAST_UNLINKING, 0) != tables.get(UNLINKING_IN_FORCE, 0)


def destroy_spent_keys(keys: Keyring, unlinking: Unlinking | None) -> None:
    if unlinking and (spent := link_keys.spent_keys(keys, unlinking.number, unlinking.before)):
        keys.destroy(spent)
