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
    SERIES,
    SUBJECTS,
    UNCATALOGUED,
    Book,
)
from stackroom.domain.core.fields import Day
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import Table
from stackroom.domain.journals.binding_records import BOUND_VOLUMES
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS, Journal
from stackroom.projections.engine.fold import GENERATIONS
from stackroom.projections.engine.version import VERSION, version
from stackroom.projections.search.entries import (
    SearchEntry,
    book_entry,
    bound_volume_entry,
    journal_entry,
)
from stackroom.projections.search.index_writer import IndexedVersion, PreparedEntry, prepared
from stackroom.projections.search.schema import NEVER
from stackroom.store.errors import TablesDamaged
from stackroom.store.folder import tables_in
from stackroom.store.log.chain import Generation
from stackroom.store.tables.views import View

History: TypeAlias = list[tuple[IndexedVersion, PreparedEntry]]
Referrals: TypeAlias = Mapping[int, set[int]]  # The cross-references to each subject.

decode_histories = msgspec.msgpack.Decoder(list[History]).decode


def histories_of(state: View, referrals: Referrals, serials: Sequence[int]) -> list[History]:
    """Each step is taken for all the records before the next, which is the quicker way."""
    found = [_sources_by_day(state, referrals, serial) for serial in serials]
    entries = [[(each, each.entry()) for each in sources] for sources in found]
    return [[(each.version(entry), prepared(entry)) for each, entry in made] for made in entries]


def _sources_by_day(state: View, referrals: Referrals, serial: int) -> "list[_Sources]":
    """For each of a record's entries, latest first. One begins when its last source changed."""
    register: Register[Any] = BOOKS if state.get(BOOKS.records, serial) else JOURNALS
    found, end_day = [], NEVER
    while record := (sources := _Sources(state, referrals, end_day)).read(register, serial):
        if not (record.deleted or state.get(UNCATALOGUED, serial)):
            sources.gather(record)
            found.append(sources)
        if sources.changed <= record.added:
            break
        end_day = sources.changed.toordinal()
        state = state.as_of(Day.fromordinal(end_day - 1))
    return found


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
            return msgspec.msgpack.encode(histories_of(known, self.referrals, serials))


class _Sources:
    """Reads the records that an entry is made from, and notes the last day on which one changed."""

    _record: Book | Journal
    _annotations: Annotations
    _bound_from: Journal | None

    def __init__(self, state: View, referrals: Referrals, end_day: int) -> None:
        self._state, self._referrals, self._end_day = state, referrals, end_day
        self._wordings: dict[int, tuple[str, ...]] = {}
        self.changed = Day.min

    def read(self, register: Register[Any], serial: int) -> Any:
        self._note(register.records, serial)
        return self._state.get(register.records, serial)

    def gather(self, record: Book | Journal) -> None:
        self._record = record
        if isinstance(record, Journal):
            for serial in record.details.subjects:
                self._wordings[serial] = self._wording(SUBJECT_GROUPS, serial)
            return
        for serial in record.description.subjects:
            self._wordings[serial] = self._wording(SUBJECTS, serial)
        for each in record.description.series:
            self._wordings[each.series] = self._wording(SERIES, each.series)
        self._note(MARC, record.work)
        self._note(EDITS, record.work)
        self._annotations = annotations_of(self._state, record.work)
        journal = self._state.get(BOUND_VOLUMES, record.serial)
        self._bound_from = self.read(JOURNALS, journal) if journal else None

    def entry(self) -> SearchEntry:
        if isinstance(self._record, Journal):
            return journal_entry(self._record, self._wordings)
        entry = book_entry(self._record, self._annotations, self._wordings)
        return bound_volume_entry(entry, self._bound_from) if self._bound_from else entry

    def version(self, entry: SearchEntry) -> IndexedVersion:
        digest = blake2b(msgspec.msgpack.encode(entry), digest_size=8).digest()
        return IndexedVersion(digest, self.changed.toordinal(), self._end_day)

    def _wording(self, register: Register[Any], serial: int) -> tuple[str, ...]:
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
