"""The last head that a folder has seen, by which a log that was replaced or cut short is noticed.

It is kept apart from the projections, which an upgrade or a damaged byte throws away.
"""

import os
import struct
from contextlib import suppress
from pathlib import Path

import msgspec

from stackroom.store.checksum import unwrap, wrap
from stackroom.store.errors import Damaged, Forked
from stackroom.store.files import write_atomically
from stackroom.store.log import clock
from stackroom.store.log.chain import Head, Log
from stackroom.store.ownership import give_to_owner

_RECORD = struct.Struct(">QQ32s")


class AcceptedFork(msgspec.Struct, frozen=True):
    """A head that the log lacked when someone chose to go on without it."""

    accepted: str
    generation: int
    hash: str


class Witness:
    def __init__(self, folder: Path, log: Log) -> None:
        self._seen, self._forks, self._log = folder / "seen", folder / "forks.jsonl", log

    def last_seen(self) -> Head | None:
        try:
            return Head(*_RECORD.unpack(unwrap(b"", self._seen.read_bytes())))
        except (OSError, Damaged, struct.error):
            return None

    def note(self, head: Head) -> None:
        """Hold the writer's lock. It is not synced, since an older head is still a true one."""
        with suppress(OSError):
            descriptor = os.open(self._seen, os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW, 0o600)
            try:
                give_to_owner(self._seen)
                os.write(descriptor, wrap(b"", _RECORD.pack(*head)))
            finally:
                os.close(descriptor)

    def check(self, seen: Head | None) -> None:
        """Raise `Forked` unless the log holds a head that was seen here."""
        if seen is None or self._log.holds(seen):
            return
        head = self._log.head()
        known = f"generation {seen.number} with the hash {seen.hash.hex()}"
        if head and head.number < seen.number:
            fault = (
                f"the log ends at generation {head.number}, but this folder has seen {known}: "
                "the end of the log is lost"
            )
        else:
            fault = f"this folder has seen {known}, which the log lacks: the log has been replaced"
        raise Forked(
            f"{fault}. Nothing has been changed. Keep a copy of {self._seen.parent} as evidence; "
            "then restore a backup, or run `stackroom rebuild` to go on from the log as it is"
        )

    def accept(self, lost: Head) -> None:
        """Go on without a head that the log lacks, and keep a record of having done so."""
        fork = AcceptedFork(
            accepted=clock.now().isoformat(timespec="seconds"),
            generation=lost.number,
            hash=lost.hash.hex(),
        )
        forks = [*self.accepted_forks(), fork]
        write_atomically(self._forks, msgspec.json.Encoder().encode_lines(forks))
        self._seen.unlink(missing_ok=True)

    def accepted_forks(self) -> list[AcceptedFork]:
        try:
            return msgspec.json.Decoder(AcceptedFork).decode_lines(self._forks.read_bytes())
        except (FileNotFoundError, msgspec.DecodeError, UnicodeError):
            return []
