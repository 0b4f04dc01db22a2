"""The outbox: a follower of the log, which keeps what has become of each message.

Its state is in the notebook and not in the log. So delivering adds nothing to History, a rebuild
does not touch it, every branch shares it, and a restored library begins without it.
"""

import socket
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import TypeVar

from msgspec.structs import replace

from stackroom.formats.writing.pieces import Addressee
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.services.mail.composing import Composed, Composer, is_undone
from stackroom.services.mail.envelopes import FINISHED, Envelope, EnvelopeStore, Fate, Follower
from stackroom.services.mail.following import last_before, messages_between, read_on
from stackroom.services.mail.wording import MessageSettings
from stackroom.services.settings import Settings
from stackroom.store.log import clock

T = TypeVar("T")

SENDING_LOCK, CHANGING_LOCK = "sending", "outbox"
KEPT_DAYS = 30
INTERRUPTED = "Stackroom was stopped while the mail server was taking it"


class Outbox:
    def __init__(self, workspace: Workspace) -> None:
        folder = workspace.folder
        self.workspace, self.notebook = workspace, folder.backend.notebook
        self.settings, self.store = Settings(folder.path), EnvelopeStore(self.notebook)
        self._here = f"{socket.gethostname()}:{folder.path}" if folder.is_shared else ""

    # Looking. None of these stores anything.

    def is_on(self) -> bool:
        """Whether letters that are recorded now will be mailed, from here or by another branch."""
        follower = self.store.follower()
        return bool(follower and follower.senders)

    def is_on_here(self) -> bool:
        follower = self.store.follower()
        return bool(follower and self._here in follower.senders)

    def problem(self) -> str:
        """Why the mail server could not be used, when it was last tried."""
        follower = self.store.follower()
        return follower.problem if follower else ""

    def envelopes(self, *, finished: bool = False) -> list[Envelope]:
        """The messages that are not finished with, oldest first; or all that are remembered."""
        follower = self.store.follower()
        if follower is None:
            return []
        stored = self.store.open() + (self.store.finished() if finished else [])
        is_sending = any(each.fate == "sending" for each in stored) and self._is_sending()

        def look(snapshot: Snapshot) -> list[Envelope]:
            unread = self._read_on(snapshot, follower)[0] if follower.senders else []
            every = {each.id: each for each in unread + _in_the_log(snapshot, stored)}.values()
            return [_as_it_stands(snapshot, each, is_sending) for each in every]

        wanted = (x for x in self.workspace.read(look) if finished or x.fate not in FINISHED)
        return sorted(wanted, key=lambda each: (each.position, each.part))

    def of_generation(self, number: int) -> list[Envelope]:
        """The messages of one batch, including those that the outbox knows nothing of."""
        known = {each.id: each for each in self.envelopes(finished=True)}

        def look(snapshot: Snapshot) -> list[Envelope]:
            batch = snapshot.generation_asked_for(number)
            before = snapshot.generation(max(number - 1, 0))
            found = (envelope for envelope, _, _ in messages_between(snapshot, before, batch))
            return [known.get(each.id) or _unknown(snapshot, each) for each in found]

        return self.workspace.read(look)

    def addressees(self, envelopes: Sequence[Envelope]) -> list[Addressee | None]:
        return self._for_each(envelopes, self.composer().addressee)

    def composed(self, envelopes: Sequence[Envelope]) -> list[Composed | None]:
        return self._for_each(envelopes, self.composer().compose)

    def composer(self) -> Composer:
        return Composer(self.settings.read(MessageSettings))

    # Changing.

    def switch_on(self, since: datetime | None = None) -> None:
        """Follow the log from its present end, or from `since`, unless a branch already does."""

        def start(snapshot: Snapshot) -> Follower:
            follower = self.store.follower()
            if follower and follower.senders:
                senders = tuple(sorted({*follower.senders, self._here}))
                return replace(follower, senders=senders, problem="", problem_at=None)
            floor = max(self.store.copied_up_to(), follower.read_up_to.position if follower else 0)
            first = last_before(snapshot, since, floor) if since else snapshot.head
            return Follower(
                read_up_to=first.as_head,
                read_at=clock.now(),
                senders=(self._here,),
                first_job_day=follower.first_job_day if follower else None,
            )

        with self.notebook.lock(CHANGING_LOCK):
            self.store.save(follower=self.workspace.read(start))

    def switch_off(self) -> None:
        """What was waiting is held, so that switching on again sends nothing old by itself."""
        with self.changing() as follower:
            if follower:
                senders = tuple(each for each in follower.senders if each != self._here)
                waiting = (x for x in self.store.open() if x.fate == "waiting" and not senders)
                held = [each.now("held", "mail was switched off") for each in waiting]
                self.store.save(held, replace(follower, senders=senders, problem=""))

    def decide(self, ids: Collection[str], seen: Fate, fate: Fate) -> int:
        """Give messages the fate that someone chose, unless theirs is no longer the one `seen`.

        Returns how many changed. A form that is sent twice thus sends nothing twice.
        """
        with self.changing():
            chosen = [x for x in self.envelopes(finished=True) if x.id in ids and x.fate == seen]
            if chosen:
                self.store.save(each.now(fate) for each in chosen)
        return len(chosen)

    @contextmanager
    def changing(self) -> Iterator[Follower | None]:
        """Be the only one to change the outbox, having first stored whatever is new in the log."""
        with self.notebook.lock(CHANGING_LOCK):
            follower = self.store.follower()
            yield self.workspace.read(lambda x: self._catch_up(x, follower)) if follower else None

    def forget_old(self) -> None:
        limit = clock.now() - timedelta(KEPT_DAYS)

        def old(snapshot: Snapshot) -> list[Envelope]:
            undone = [each for each in self.store.open() if is_undone(snapshot, each)]
            return [each for each in undone + self.store.finished() if each.changed < limit]

        with self.changing():
            if dropped := self.workspace.read(old):
                self.store.save(dropped=dropped)

    def _catch_up(self, snapshot: Snapshot, follower: Follower) -> Follower:
        if not snapshot.log.holds(follower.read_up_to):
            stored = self.store.open() + self.store.finished()
            self.store.save(dropped=set(stored) - set(_in_the_log(snapshot, stored)))
        if follower.senders and follower.read_up_to != snapshot.head.as_head:
            queued, follower = self._read_on(snapshot, follower)
            self.store.save([each for each in queued if not self.store.find(each.id)], follower)
        return follower

    def _read_on(self, snapshot: Snapshot, follower: Follower) -> tuple[list[Envelope], Follower]:
        settings, is_copy = self.settings.read(MessageSettings), bool(self.store.copied_up_to())
        return read_on(snapshot, follower, settings, is_copy=is_copy)

    def _is_sending(self) -> bool:
        with self.notebook.lock(SENDING_LOCK, wait=False) as was_free:
            return not was_free

    def _for_each(
        self, envelopes: Sequence[Envelope], work: Callable[[Snapshot, Envelope], T]
    ) -> list[T]:
        return self.workspace.read(lambda snapshot: [work(snapshot, each) for each in envelopes])


def _in_the_log(snapshot: Snapshot, envelopes: list[Envelope]) -> list[Envelope]:
    """Without those whose entries were lost with the end of the log."""
    held = {head for head in {each.generation for each in envelopes} if snapshot.log.holds(head)}
    return [each for each in envelopes if each.generation in held]


def _as_it_stands(snapshot: Snapshot, envelope: Envelope, is_sending: bool) -> Envelope:
    if envelope.fate == "sending" and not is_sending:
        return replace(envelope, fate="in-doubt", reason=INTERRUPTED)
    may_have_left = envelope.fate in ("sending", "in-doubt", *FINISHED)
    if not may_have_left and is_undone(snapshot, envelope):
        return replace(envelope, fate="undone", reason="")
    return envelope


def _unknown(snapshot: Snapshot, envelope: Envelope) -> Envelope:
    return replace(envelope, fate="undone" if is_undone(snapshot, envelope) else "unknown")
