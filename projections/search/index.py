"""A word index of every version that each record has had, so any past day is searched as fast."""

import sys
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec

from stackroom.domain.books import records
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import words
from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import Table
from stackroom.domain.history.amendments import AMENDMENTS
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.search import terms
from stackroom.store.tables.views import View

NEVER = 2**62


class IndexedVersion(msgspec.Struct, array_like=True, gc=False):
    """One version of a record. The date rules keep a record's versions in order of day."""

    serial: int
    group: int  # A book's work, or the heading that these words lead to.
    title_words: int = 0
    position: int = 0
    day: int = 0
    ended_position: int = NEVER
    ended_day: int = NEVER
    superseded: int = NEVER  # The position of the amendment that rewrote the record's history.
    earlier: int = -1  # The number of the record's entry before this one.


class WordIndex(msgspec.Struct):
    entries: list[IndexedVersion] = []
    # For each term its entries' numbers, four bytes each, which load far faster than lists.
    postings: dict[str, bytearray] = {}
    vocabulary: list[str] = []
    latest: dict[int, int] = {}  # Each record's last entry.

    def under(self, term: str) -> Sequence[int]:
        return memoryview(self.postings.get(term, b"")).cast("I").tolist()

    def beginning(self, start: str) -> Iterator[str]:
        for at in range(bisect_left(self.vocabulary, start), len(self.vocabulary)):
            if not self.vocabulary[at].startswith(start):
                return
            yield self.vocabulary[at]

    def current(self, numbers: Iterable[int], position: int, day: int) -> list[int]:
        """Those of the entries that hold at a cut."""
        entries = self.entries
        return [
            number
            for number in numbers
            if (entry := entries[number]).position <= position
            and entry.day <= day
            and (entry.ended_position > position or entry.ended_day > day)
            and entry.superseded > position
        ]

    def catch_up(self, tables: View, revisions: Iterable[tuple[tuple[int, int], str]]) -> None:
        for (position, serial), kind in revisions:
            then, table = tables.cut(position, Day.max), REGISTERS[kind].records
            if tables.get(AMENDMENTS, position):
                self._supersede(serial, position)
                for version in _history(then, table, serial):
                    self._revise(kind, version, serial, position)
            elif then.written(table, serial) == position:  # Else it is of a later correction.
                self._revise(kind, then, serial, position)
        self.vocabulary.sort()

    def _revise(self, kind: str, then: View, serial: int, position: int) -> None:
        table = REGISTERS[kind].records
        record = then.need(table, serial)
        day = (then.changed(table, serial) or record.added).toordinal()
        if serial in self.latest:
            last = self.entries[self.latest[serial]]
            last.ended_position, last.ended_day = position, day
        if not (record.deleted or then.get(records.UNCATALOGUED, serial)):
            self._add(kind, record, position, day)

    def _supersede(self, serial: int, position: int) -> None:
        number = self.latest.pop(serial, -1)
        while number >= 0:
            self.entries[number].superseded = position
            number = self.entries[number].earlier

    def _add(self, kind: str, record: Record, position: int = 0, day: int = 0) -> None:
        group, found = _filing(kind, record)
        earlier = self.latest.get(record.serial, -1)
        number = self.latest[record.serial] = len(self.entries)
        self.entries.append(
            IndexedVersion(
                record.serial, group, len(words(record.label)), position, day, earlier=earlier
            )
        )
        packed, postings = number.to_bytes(4, sys.byteorder), self.postings
        for term in found:
            if term in postings:
                postings[term] += packed
            else:
                postings[term] = bytearray(packed)
                self.vocabulary.append(term)

    @classmethod
    def of(cls, journals_and_groups: Iterable[Record]) -> "WordIndex":
        index = cls()
        for record in journals_and_groups:
            index._add(JOURNALS.kind, record)
        index.vocabulary.sort()
        return index


def _history(known: View, table: Table[int, Any], serial: int) -> list[View]:
    """The state just after each write to a record, oldest first."""
    states = []
    while position := known.written(table, serial):
        states.append(known)
        known = known.cut(position - 1, Day.max)
    return states[::-1]


def _filing(kind: str, record: Record) -> tuple[int, Iterable[str]]:
    match record:
        case records.Book():
            return record.work, terms.book_terms(record)
        case Journal():
            return record.serial, terms.journal_terms(record)
        case records.CrossReference(pointer=pointer):
            used_for = pointer.heading if pointer.kind == "see" else None
            return pointer.subject, terms.word_terms(terms.SUBJECT, used_for)
    field = terms.SERIES if kind == records.SERIES.kind else terms.SUBJECT
    return record.serial, terms.word_terms(field, record.label)
