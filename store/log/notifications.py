"""The log as the `eventsourcing` package's followers read it: a notification log and a mapper.

A library has a single stream with no gaps, so an event's position serves as its notification id.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Generic, NoReturn, TypeVar

from eventsourcing.application import NotificationLog, Section
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import (
    JSONTranscoder,
    Mapper,
    Notification,
    NotSupportedError,
    StoredEvent,
)

from stackroom.store.log.chain import STREAM, WINDOW_EVENTS, Log
from stackroom.store.log.pages import Stored

E = TypeVar("E", bound=DomainEventProtocol[str])


class LibraryNotificationLog(NotificationLog):
    def __init__(self, open_log: Callable[[], Log]) -> None:
        """`open_log` is called for each selection, and raises once the library is closed."""
        self._open_log = open_log

    def __getitem__(self, section_id: str) -> Section:
        """A section is named by its first and last ids, as in `"1,10"`."""
        first, last = map(int, section_id.split(","))
        first = max(first, 1)
        size = max(last - first + 1, 0)
        items = self.select(first, size)
        return Section(
            id=f"{first},{items[-1].id}" if items else None,
            items=items,
            next_id=f"{last + 1},{last + size}" if items and len(items) == size else None,
        )

    def select(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        log = self._open_log()
        head = log.head()
        end = head.position if head else 0
        first = 1 if start is None else max(start if inclusive_of_start else start + 1, 1)
        last = end if stop is None else min(stop, end)
        notifications = (
            Notification(
                STREAM, each.originator_version, each.topic, each.state, id=each.originator_version
            )
            for each in _stored_events(log, first, last)
            if not topics or each.topic in topics
        )
        return list(islice(notifications, limit))


def _stored_events(log: Log, first: int, last: int) -> Iterator[StoredEvent]:
    for low in range(first, last + 1, WINDOW_EVENTS):
        high = min(low + WINDOW_EVENTS - 1, last)
        yield from log.recorder.select_events(STREAM, gt=low - 1, lte=high)


class ReadingMapper(Mapper[str], Generic[E]):
    """Reads events and cannot write them, since an event must be decided by a command."""

    def __init__(self, read: Callable[[Stored], E]) -> None:
        super().__init__(JSONTranscoder())  # Required by the base class, and never used.
        self._read = read

    def to_domain_event(self, stored_event: StoredEvent) -> E:
        position = stored_event.originator_version
        return self._read(Stored(position, stored_event.topic, stored_event.state))

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> NoReturn:
        raise NotSupportedError("events are recorded only by commands; use Library.submit")
