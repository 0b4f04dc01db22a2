"""Working out a record's entries for all days, which another process can do for a large batch."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path
from typing import Any, TypeAlias

import msgspec

from stackroom.domain.books.annotations import EDITS, Annotations, annotations_of
from stackroom.domain.books.records import (
    BOOKS,
    CROSS_REFERENCES,
    MARC,
    UNCATALOGUED,
    Book,
)
from stackroom.domain.core.fields import Day
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import Table
from stackroom.domain.journals.binding_records import BOUND_VOLUMES
from stackroom.domain.journals.records import JOURNALS
from stackroom.projections.engine.fold import GENERATIONS
from stackroom.projections.engine.version import VERSION, version
from stackroom.projections.search.entries import book_entry, bound_volume_entry, journal_entry
from stackroom.projections.search.index_writer import IndexedVersion, PreparedEntry, prepared
from stackroom.projections.search.schema import NEVER
from stackroom.store.errors import TablesDamaged
from stackroom.store.folder import tables_in
from stackroom.store.log.chain import Generation
from stackroom.store.tables.views import View

History: TypeAlias = list[tuple[IndexedVersion, PreparedEntry]]
Referrals: TypeAlias = Mapping[int, set[int]]  # The cross-references to each subject.

decode_histories = msgspec.msgpack.Decoder(list[History]).decode


def history_of(state: View, referrals: Referrals, serial: int) -> History:
    """A record's entries, latest first. Each begins when the last of its sources changed."""
    register: Register[Any] = BOOKS if state.get(BOOKS.records, serial) else JOURNALS
    history: History = []
    end_day = NEVER
    while record := (sources := _Sources(state, referrals)).read(register, serial):
        if not (record.deleted or state.get(UNCATALOGUED, serial)):
            if isinstance(record, Book):
                entry = book_entry(record, sources.annotations(record.work), sources.wordings)
                bound_from = state.get(BOUND_VOLUMES, serial)
                if journal := bound_from and sources.read(JOURNALS, bound_from):
                    entry = bound_volume_entry(entry, journal)
            else:
                entry = journal_entry(record, sources.wordings)
            digest = blake2b(msgspec.msgpack.encode(entry), digest_size=8).digest()
            days = IndexedVersion(digest, sources.changed.toordinal(), end_day)
            history.append((days, prepared(entry)))
        if sources.changed <= record.added:
            break
        end_day = sources.changed.toordinal()
        state = state.as_of(Day.fromordinal(end_day - 1))
    return history


@dataclass(frozen=True)
class HistoryReader:
    """Opens the tables for itself. Later writes do not change what was known after a generation."""

    library: Path
    generation: Generation
    referrals: Referrals

    def histories(self, serials: Sequence[int]) -> bytes:
        """For `decode_histories`. Pickling them would take several times as long."""
        with closing(tables_in(self.library).open_current()) as file, file.reading() as tables:
            found = tables.get(VERSION, 0), tables.get(GENERATIONS, self.generation.number)
            if found != (version(), self.generation):
                raise TablesDamaged("the projections were replaced while they were being indexed")
            known = tables.cut(self.generation.position, Day.max)
            return msgspec.msgpack.encode([history_of(known, self.referrals, x) for x in serials])


class _Sources:
    """Reads the records that an entry is made from, and notes the last day on which one changed."""

    def __init__(self, state: View, referrals: Referrals) -> None:
        self._state, self._referrals = state, referrals
        self.changed = Day.min

    def read(self, register: Register[Any], serial: int) -> Any:
        self._note(register.records, serial)
        return self._state.get(register.records, serial)

    def annotations(self, work: int) -> Annotations:
        self._note(MARC, work)
        self._note(EDITS, work)
        return annotations_of(self._state, work)

    def wordings(self, register: Register[Any], serial: int) -> tuple[str, ...]:
        heading = self.read(register, serial)
        if heading is None or heading.deleted:
            return ()
        if serial not in self._referrals:
            return (heading.label,)
        references = (self.read(CROSS_REFERENCES, x) for x in sorted(self._referrals[serial]))
        pointers = (each.pointer for each in references if each and not each.deleted)
        used_for = (x.heading for x in pointers if x.kind == "see" and x.subject == serial)
        return (heading.label, *used_for)

    def _note(self, table: Table[int, Any], key: int) -> None:
        if (changed := self._state.changed(table, key)) and changed > self.changed:
            self.changed = changed
