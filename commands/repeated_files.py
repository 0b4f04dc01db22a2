"""Detects a deck or an import that was submitted before, by the files that it came from.

Their commands depend on the library, so the files themselves are digested. A name may stand
anywhere in one, so the digest is keyed with the keys of everyone then known, and what was refused
is left out. Once any of those people is forgotten it confirms nothing, and the files count as new.
Under a retention the same holds after the next unlinking, since a card says who had which book.
"""

import hashlib
from collections.abc import Collection, Sequence

import msgspec
from msgspec.structs import replace

from stackroom.commands.repeats import is_undone
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.retention.records import LAST_UNLINKING, RETENTION
from stackroom.projections.engine.fold import GENERATIONS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.store.log.chain import Generation, Label
from stackroom.store.log.link_keys import unlinking_key
from stackroom.store.spool import Spool


class Original(msgspec.Struct, frozen=True):
    pieces: Sequence[bytes | Spool]  # Cards, or whole files.
    date: Day

    def stamped(self, snapshot: Snapshot, label: Label, refused: Collection[int] = ()) -> Label:
        """The label of a batch about to be written; `refused` are places among the pieces."""
        content = self._digest(snapshot, snapshot.tables, refused)
        return replace(
            label, content=content, dates=self._dates, passed_over=tuple(sorted(refused))
        )

    def earlier(self, snapshot: Snapshot) -> Generation | None:
        """The latest generation that was made of these pieces on this date."""
        dates = self._dates
        alike = (each for each in _latest_first(snapshot) if each.label.dates == dates)
        return next((each for each in alike if self._made(snapshot, each)), None)

    def on_another_day(self, snapshot: Snapshot, source: str) -> Generation | None:
        """The last batch from files of the same names, if it had these pieces."""
        last = next((each for each in _latest_first(snapshot) if each.label.source == source), None)
        return last if last and self._made(snapshot, last) else None

    @property
    def _dates(self) -> str:
        return hashlib.sha256(self.date.isoformat().encode()).hexdigest()[:32]

    def _made(self, snapshot: Snapshot, generation: Generation) -> bool:
        if is_undone(snapshot, generation):
            return False
        label, then = generation.label, snapshot.tables.cut(generation.position, Day.max)
        return label.content == self._digest(snapshot, then, set(label.passed_over))

    def _digest(self, snapshot: Snapshot, state: State, refused: Collection[int]) -> str:
        digest, keys = hashlib.blake2b(digest_size=16), snapshot.keys
        for serial, _ in state.scan(PEOPLE.records):
            digest.update(keys.key(serial) or b"")
        if state.get(RETENTION, 0):
            last = snapshot.tables.get(LAST_UNLINKING, 0)
            digest.update(keys.living(unlinking_key(last.number if last else 0))[1])
        for place, piece in enumerate(self.pieces):
            kept = b"" if place in refused else piece
            size, parts = (kept.size, kept) if isinstance(kept, Spool) else (len(kept), [kept])
            digest.update(size.to_bytes(8))
            for part in parts:
                digest.update(part)
        return digest.hexdigest()


def _latest_first(snapshot: Snapshot) -> list[Generation]:
    return [each for _, each in reversed(snapshot.tables.scan(GENERATIONS))]
