"""Which readers an e-mail address stands for, and for how long a proof of it holds."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from stackroom.domain.core.messages import Event
from stackroom.domain.doubles import with_email
from stackroom.domain.people.finding import card_number
from stackroom.domain.people.merging import PeopleMerged
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.people.registration import PersonChanged, PersonDeleted
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace

if TYPE_CHECKING:
    from stackroom.services.readers.account import OwnAccount


@dataclass(frozen=True, kw_only=True)
class ReaderPass:
    """Says that its holder showed an address to be theirs while it was on a person's record."""

    serial: int
    email: str
    since: int  # The position that the log had reached.

    def holder(self, snapshot: Snapshot) -> Person | None:
        """None once they have been deleted, merged or forgotten, or their address has changed."""
        person = snapshot.tables.get(PEOPLE.records, self.serial)
        if person is None or person.deleted or not _is_same(person.email, self.email):
            return None
        # Putting the record back as it was must not bring an old session back with it.
        later = (at for at in snapshot.positions_of(self.serial) if at >= self.since)
        return None if any(self._is_ended_by(snapshot.event(at)) for at in later) else person

    def _is_ended_by(self, event: Event) -> bool:
        if isinstance(event, PersonChanged):
            return not (event.details and _is_same(event.details.email, self.email))
        return isinstance(event, PersonDeleted | PeopleMerged)


class Readers:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def passes_for(self, email: str) -> list[ReaderPass]:
        """One for each person who has this address. Each has it as their record spells it."""

        def find(snapshot: Snapshot) -> list[ReaderPass]:
            return [
                ReaderPass(serial=person.serial, email=person.email, since=snapshot.head.position)
                for person in with_email(snapshot.tables, PEOPLE, email)
                if person.email and _is_same(person.email, email)
            ]

        return self._workspace.read(find)

    def with_card(self, passes: list[ReaderPass], card: str) -> ReaderPass | None:
        """Which of those who share an address has this card number."""
        serial = self._workspace.read(
            lambda snapshot: PEOPLE.serial_of(snapshot.tables, card_number(snapshot.tables, card))
        )
        return next((each for each in passes if each.serial == serial), None)

    def account(self, held: ReaderPass) -> "OwnAccount | None":
        from stackroom.services.readers.account import OwnAccount

        person = self._workspace.read(held.holder)
        return OwnAccount(self._workspace, held, person) if person else None


def _is_same(address: str | None, other: str) -> bool:
    """Only ASCII letters are folded, since straße and strasse may be two people's domains."""
    return address is not None and address.encode().lower() == other.encode().lower()
