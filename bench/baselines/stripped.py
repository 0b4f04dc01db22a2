"""Baseline (c): Stackroom's design with all else left out, to show what Python allows.

It keeps a log, each loan's past and an audit index, and checks what (a) does. It has no loan
rules, digests, hashes, checksums or layers. Takes `submit BATCH DATABASE` or `rebuild DATABASE`.
"""

import gc
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

import lmdb
import msgspec

from .cards import LOAN, AddPerson, ChargeBook, DischargeBook, decode, require

PAGE_EVENTS = 256


class Event(msgspec.Struct, tag=True, gc=False):
    date: date


class Added(Event):
    serial: int
    kind: str
    code: str
    fields: tuple[str, ...]


class Charged(Event):
    book: int
    person: int
    due: date


class Discharged(Event):
    book: int
    person: int


encode = msgspec.msgpack.Encoder().encode
decode_page = msgspec.msgpack.Decoder(list[Added | Charged | Discharged]).decode


class Tables:
    def __init__(self) -> None:
        self.records: dict[int, Added] = {}
        self.codes: dict[str, dict[str, int]] = {"book": {}, "person": {}}
        self.loans: dict[int, Charged | Discharged] = {}
        self.past: defaultdict[int, bytearray] = defaultdict(bytearray)
        self.index: defaultdict[int | str, list[int]] = defaultdict(list)

    def project(self, position: int, event: Any) -> None:
        index, entry = self.index, position << 22 | event.date.toordinal()
        index[type(event).__name__].append(entry)
        if type(event) is Added:
            self.records[event.serial] = event
            self.codes[event.kind][event.code] = event.serial
            index[event.serial].append(entry)
        else:
            self.loans[event.book] = event
            self.past[event.book] += encode((position, event))
            index[event.book].append(entry)
            index[event.person].append(entry)

    def write(self, path: str) -> None:
        tables: dict[str, dict[Any, Any]] = {
            "record": self.records,
            "loan": self.loans,
            "past": self.past,
            "index": self.index,
            **self.codes,
        }
        rows = {encode((x, key)): encode(row) for x in tables for key, row in tables[x].items()}
        Path(path).unlink(missing_ok=True)
        append(path, ((key, rows[key]) for key in sorted(rows)))


def opened(path: str) -> lmdb.Environment:
    return lmdb.open(path, subdir=False, map_size=4 << 30)


def append(path: str, entries: Iterable[tuple[bytes, bytes]]) -> None:
    with opened(path).begin(write=True) as transaction:
        transaction.cursor().putmulti(entries, append=True)


def decided(lines: Iterable[bytes], tables: Tables) -> Iterator[Event]:
    books, people = tables.codes["book"], tables.codes["person"]
    for position, card in enumerate(map(decode, lines), 1):
        event: Event
        if isinstance(card, ChargeBook):
            book, person = books[card.accession], people[card.person]
            last = tables.loans.get(book) or tables.records[book]
            since = max(last.date, tables.records[person].date)
            require(type(last) is not Charged and since <= card.date, card)
            event = Charged(card.date, book, person, card.date + LOAN)
        elif isinstance(card, DischargeBook):
            loan = tables.loans[books[card.accession]]
            require(type(loan) is Charged and loan.date <= card.date, card)
            event = Discharged(card.date, loan.book, loan.person)
        elif isinstance(card, AddPerson):
            require(card.person not in people, card)
            event = Added(card.date, position, "person", card.person, (card.name,))
        else:
            require(card.accession not in books, card)
            fields = (card.author, card.title, card.call_number)
            event = Added(card.date, position, "book", card.accession, fields)
        tables.project(position, event)
        yield event


def submit(batch: str, database: str) -> None:
    tables = Tables()
    with open(batch, "rb") as lines:
        events = decided(lines, tables)
        pages = iter(lambda: list(islice(events, PAGE_EVENTS)), [])
        append(database, ((n.to_bytes(8), encode(page)) for n, page in enumerate(pages)))
    tables.write(f"{database}.tables")


def rebuild(database: str) -> None:
    tables = Tables()
    with opened(database).begin() as transaction:
        events = (event for _, page in transaction.cursor() for event in decode_page(page))
        for position, event in enumerate(events, 1):
            tables.project(position, event)
    tables.write(f"{database}.tables")


if __name__ == "__main__":
    gc.disable()
    submit(*sys.argv[2:]) if sys.argv[1] == "submit" else rebuild(sys.argv[2])
