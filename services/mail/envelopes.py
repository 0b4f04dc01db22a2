"""What the outbox stores: where it has read up to, and what became of each message."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Literal, Self, TypeAlias

import msgspec
from msgspec.structs import replace

from stackroom.store.log import clock
from stackroom.store.log.chain import Head
from stackroom.store.notebook import COPIED_UP_TO, Notebook

Fate: TypeAlias = Literal[
    "waiting",
    "held",
    "sending",
    "in-doubt",
    "failed",
    "to-print",
    "undone",  # Never stored, since the undo may itself be undone.
    "mailed",
    "not-needed",
    "dealt-with",
    "not-mailed",
    "unknown",  # Never stored: the entry is older than what the outbox remembers.
]
FINISHED: tuple[Fate, ...] = ("mailed", "not-needed", "dealt-with", "not-mailed")
_FOLLOWER, _OPEN, _DONE = "mail/follower", "mail/open/", "mail/done/"


class Envelope(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Stands for one message. It holds no text about the addressee; see `kinds.kind`."""

    kind: str
    position: int
    part: int
    origin: int  # Where its entry was first made. It differs from `position` after a correction.
    generation: Head
    recorded: datetime
    changed: datetime
    fate: Fate
    reason: str = ""

    @property
    def id(self) -> str:
        return f"{self.position}-{self.part}"

    def now(self, fate: Fate, reason: str = "") -> Self:
        return replace(self, fate=fate, reason=reason, changed=clock.now())


class Follower(msgspec.Struct, frozen=True, kw_only=True):
    read_up_to: Head
    read_at: datetime
    senders: tuple[str, ...] = ()  # The folders where mail is on. With none, it does not follow.
    first_job_day: date | None = None  # When the daily jobs first recorded a letter here.
    problem: str = ""  # Why the mail server could not be used when it was last tried.
    problem_at: datetime | None = None


class EnvelopeStore:
    """Finished messages are kept apart, so that finding the others stays quick."""

    def __init__(self, notebook: Notebook) -> None:
        self._notebook = notebook

    def follower(self) -> Follower | None:
        stored = self._notebook.read(_FOLLOWER).get(_FOLLOWER)
        return msgspec.json.decode(stored, type=Follower) if stored else None

    def copied_up_to(self) -> int:
        return int(self._notebook.read(COPIED_UP_TO).get(COPIED_UP_TO, 0))

    def open(self) -> list[Envelope]:
        return self._read(_OPEN)

    def finished(self) -> list[Envelope]:
        return self._read(_DONE)

    def find(self, id: str) -> Envelope | None:
        found = self._read(f"{_OPEN}{id}/") or self._read(f"{_DONE}{id}/")
        return found[0] if found else None

    def save(
        self,
        envelopes: Iterable[Envelope] = (),
        follower: Follower | None = None,
        *,
        dropped: Iterable[Envelope] = (),
    ) -> None:
        """All at once, so that no entry is both queued and still to be read."""
        notes: dict[str, bytes | None] = {}
        for each in dropped:
            notes[f"{_OPEN}{each.id}/"] = notes[f"{_DONE}{each.id}/"] = None
        for each in envelopes:
            here, there = (_DONE, _OPEN) if each.fate in FINISHED else (_OPEN, _DONE)
            notes |= {f"{here}{each.id}/": msgspec.json.encode(each), f"{there}{each.id}/": None}
        if follower:
            notes[_FOLLOWER] = msgspec.json.encode(follower)
        self._notebook.write(notes)

    def _read(self, prefix: str) -> list[Envelope]:
        stored = self._notebook.read(prefix).values()
        envelopes = (msgspec.json.decode(each, type=Envelope) for each in stored)
        return sorted(envelopes, key=lambda each: (each.position, each.part))
