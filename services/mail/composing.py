"""Making a message's text from its entry and from the library as it is now."""

from dataclasses import dataclass

from stackroom.domain.core.messages import Event
from stackroom.domain.history.amendments import version_at
from stackroom.domain.library import identity
from stackroom.formats.writing.pieces import Addressee
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing
from stackroom.services.mail.envelopes import Envelope
from stackroom.services.mail.kinds import KINDS
from stackroom.services.mail.kinds.kind import Content
from stackroom.services.mail.transport import Mail
from stackroom.services.mail.wording import MessageSettings


@dataclass(frozen=True)
class Composed:
    mail: Mail
    listing: Listing | None  # The same as a report, to print.


def library_of(snapshot: Snapshot) -> Addressee:
    library = identity(snapshot.tables)
    return Addressee(library.name, library.address, library.email)


def is_undone(snapshot: Snapshot, envelope: Envelope) -> bool:
    return not version_at(snapshot.tables, envelope.origin)


class Composer:
    """It remembers what is the same for many messages, since a bulletin is slow to make."""

    def __init__(self, settings: MessageSettings) -> None:
        self._settings = settings
        self._events: dict[int, Event] = {}
        self._parts: dict[int, dict[int, int]] = {}
        self._bulletins: dict[int, Content | None] = {}

    def addressee(self, snapshot: Snapshot, envelope: Envelope) -> Addressee | None:
        serial = self._serial(snapshot, envelope)
        return KINDS[envelope.kind].addressee(snapshot.tables, serial) if serial else None

    def compose(self, snapshot: Snapshot, envelope: Envelope) -> Composed | None:
        """None if the entry has been undone, its addressee is gone, or it no longer applies."""
        kind, serial = KINDS[envelope.kind], self._serial(snapshot, envelope)
        version = version_at(snapshot.tables, envelope.origin)
        if not (version and serial and (to := kind.addressee(snapshot.tables, serial))):
            return None
        event = self._event(snapshot, version)
        if not kind.is_wanted(snapshot.tables, event, serial):
            return None
        content = self._bulletins.get(version) or kind.content(snapshot, event, serial)
        if content is None:
            return None
        if kind.is_same_for_all:
            self._bulletins[version] = content
        mail = self._settings.of(kind.name).mail(kind, content, library_of(snapshot), to)
        return Composed(mail, content.listing)

    def _serial(self, snapshot: Snapshot, envelope: Envelope) -> int | None:
        kind, position = KINDS[envelope.kind], envelope.position
        event = self._event(snapshot, position)
        if (serial := kind.serial(event, envelope.part)) is not None:
            return serial
        if position not in self._parts:
            self._parts[position] = kind.parts(snapshot, position, event)
        return self._parts[position].get(envelope.part)

    def _event(self, snapshot: Snapshot, position: int) -> Event:
        if position not in self._events:
            self._events[position] = snapshot.event(position)
        return self._events[position]
