"""What a copy is made from: the log and the keys alone.

The projections are not needed, so a library can still be saved when its disk is full.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Self

from stackroom.domain.core.errors import UsageError
from stackroom.domain.people.registration import PersonForgotten
from stackroom.domain.retention.unlinking import LoansUnlinked
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.unlinkings import unlinking_in
from stackroom.projections.engine.workspace import Progress, Workspace
from stackroom.store.errors import Damaged, LibraryError
from stackroom.store.log import link_keys
from stackroom.store.log.chain import Generation, Log, Stored
from stackroom.store.log.codec import Codec
from stackroom.store.log.keys import Keyring


class CopySource:
    def __init__(self, workspace: Workspace, head: Generation, *, salvage: bool) -> None:
        self.folder, self.log, self.head = workspace.folder, workspace.folder.log, head
        self.keys = Keyring(workspace.folder.keys)
        self._withheld: set[int] = set()
        try:
            workspace.catch_up()  # Finishes any forgetting, and notices a log that is cut short.
        except (LibraryError, OSError) as error:
            if isinstance(error, Damaged) and not salvage:
                raise
            self._withhold_the_forgotten()

    @classmethod
    def whole(cls, workspace: Workspace) -> Self:
        return cls(workspace, workspace.log_head(), salvage=False)

    @classmethod
    def salvaged(cls, workspace: Workspace, number: int | None) -> Self:
        """Up to a generation, whatever damage there is after it."""
        return cls(workspace, _generation_in(workspace.folder.log, number), salvage=True)

    def events(self, progress: Progress, label: str) -> Iterable[Stored]:
        return progress(self.log.read(None, self.head), self.head.position, label)

    def key(self, serial: int) -> bytes | None:
        return None if serial in self._withheld else self.keys.key(serial)

    def later_unlinkings(self) -> Iterator[Stored]:
        """Those after the head, as far as the log is sound."""
        if link_keys.has_link_keys(self.keys):
            with suppress(Damaged):
                later = self.log.read(self.head, self.log.head() or self.head)
                yield from (stored for stored in later if unlinking_in(stored, self.keys))

    def _withhold_the_forgotten(self) -> None:
        with suppress(Damaged):
            for stored in self.log.read(None, self.log.head() or self.head):
                if stored.topic in (PersonForgotten.name, LoansUnlinked.name):
                    event = Codec(EVENTS, self.keys).decode(stored)
                    assert isinstance(event, PersonForgotten | LoansUnlinked)
                    self._withheld.update(event.forgotten)
                if unlinking := unlinking_in(stored, self.keys):
                    spent = link_keys.spent_keys(self.keys, unlinking.number, unlinking.before)
                    self._withheld.update(spent)


def _generation_in(log: Log, number: int | None) -> Generation:
    latest = None
    for latest in log.generations():
        if latest.number == number:
            return latest
    if latest is None:
        raise Damaged("the log is empty; restore a backup")
    if number is not None:
        raise UsageError(f"there is no generation {number}; the latest is {latest.number}")
    return latest
