"""Reading a MARC file before the library is locked, so that the desks can work meanwhile.

The entries wait in spools. A large binary file is cut into pieces for several processes to read,
and its first entries can be taken while they do.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from stackroom.commands.outcome import Remark
from stackroom.formats.reading.imports import marc_assembly
from stackroom.formats.reading.imports.entries import ImportEntry, Importer
from stackroom.formats.reading.imports.marc_entries import entries_of
from stackroom.formats.reading.imports.marc_items import Subfields
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.marc.binary import Numbered, read_records, split_records
from stackroom.formats.reading.marc.records import Read
from stackroom.formats.writing.rejects import Place, Raw
from stackroom.projections.engine.workers import map_in_workers
from stackroom.projections.engine.workspace import Progress
from stackroom.store.spool import Spool

PIECE_RECORDS = 250
# A smaller file is read in about the time that it takes to start another process.
LARGE_BYTES = 4 * 1024**2


class Converted(NamedTuple):
    """Some records as entries. The lists are pickled, and stay so until they are needed."""

    first: bytes
    last: bytes  # See `Converter.comes_last`.
    raws: bytes
    entries: int
    without_items: int
    warnings: dict[str, Remark]


@dataclass(frozen=True)
class Converter:
    """All the work on a file's records that does not depend on the library."""

    source: InputFile
    kind: str
    importer: type[Importer]
    named: Mapping[str, Subfields]
    keep_raw: bool

    def entries(self, records: Iterable[Read]) -> list[ImportEntry]:
        return [x for read in records for x in entries_of(read, self.source, self.kind, self.named)]

    def comes_last(self, entry: ImportEntry) -> bool:
        """In a file of items, those with no number do, so as not to take one that is in use."""
        numbers = {"barcode", "accession"}
        are_numbered = self.source.hints.system or self.named.keys() & numbers
        has_number = entry.values.keys() & numbers
        return bool(self.kind == "books" and are_numbered and not (has_number or entry.fault))

    def convert(self, records: Iterable[Read]) -> Converted:
        first: list[ImportEntry] = []
        last: list[ImportEntry] = []
        raws: dict[Place, Raw] = {}
        for entry in self.entries(records):
            if self.keep_raw:
                raws[entry.place] = entry.raw
            entry.raw = ""
            (last if self.comes_last(entry) else first).append(entry)
            self.importer.prepare(entry)
        return Converted(
            first=pickle.dumps(first),
            last=pickle.dumps(last),
            raws=pickle.dumps([*raws.items()]),
            entries=len(first) + len(last),
            without_items=_without_items(last),
            warnings=self.source.warnings,
        )

    def convert_piece(self, piece: Sequence[Numbered]) -> Converted:
        records = read_records(self.source, piece)
        return self.convert(marc_assembly.whole_records(self.source, records, {}))


class _Spooled:
    """What has been converted so far."""

    def __init__(self, folder: Path) -> None:
        self.first, self.last, self.raws = Spool(folder), Spool(folder), Spool(folder)
        self.entries = self.without_items = 0

    def add(self, converted: Converted) -> None:
        self.first.append(converted.first)
        self.last.append(converted.last)
        self.raws.append(converted.raws)
        self.entries += converted.entries
        self.without_items += converted.without_items


class MarcReading:
    def __init__(self, converter: Converter, folder: Path) -> None:
        self._converter, self._source, self._folder = converter, converter.source, folder
        self._kept = _Spooled(folder)
        self._holdings: marc_assembly.HoldingsRecords = {}  # Those whose titles are not in it.
        self._fault: Unreadable | None = None
        self._unread: Callable[[], Iterator[Converted]] | None = None

    def read_later(self, content: Spool, total: int, progress: Progress) -> None:
        """For a binary file that has no holdings records. It is read as its entries are needed."""
        source = InputFile(self._source.name, b"", self._source.hints)
        convert = replace(self._converter, source=source).convert_piece
        each_of = map_in_workers if content.size >= LARGE_BYTES else map

        def converted() -> Iterator[Converted]:
            return each_of(convert, _pieces(progress(split_records(content), total, "Reading")))

        self._unread = converted

    def finish(self) -> None:
        deque(self._read_through(), maxlen=0)

    def read(self, records: Iterable[Read], again: Iterable[Read]) -> None:
        """`again` is a second reading, for holdings records, which may come anywhere in a file."""
        whole = self._whole_records(records, again)
        while some := list(islice(whole, PIECE_RECORDS)):
            self._keep(self._converter.convert(some))

    def entries(self, progress: Progress, importer: Importer) -> Iterator[ImportEntry]:
        entries = self._in_order(importer)
        yield from entries if self._unread else progress(entries, self._kept.entries, "Importing")

    def raws(self) -> Iterator[tuple[Place, Raw]]:
        return _unpickled(self._kept.raws)

    def _whole_records(self, records: Iterable[Read], again: Iterable[Read]) -> Iterator[Read]:
        try:
            self._holdings = marc_assembly.holdings_by_title(self._source, again)
            yield from marc_assembly.whole_records(self._source, records, self._holdings)
        except Unreadable as fault:
            self._fault = fault  # The records before it can still be imported.

    def _read_through(self) -> Iterator[Converted]:
        """From the start, since a reading that was broken off may have lost a piece."""
        if self._unread:
            self._kept = _Spooled(self._folder)
            for converted in self._unread():
                self._keep(converted)
                yield converted
            self._unread = None

    def _keep(self, converted: Converted) -> None:
        self._kept.add(converted)
        for topic, warning in [*converted.warnings.items()]:
            self._source.warn(warning.message, topic)

    def _in_order(self, importer: Importer) -> Iterator[ImportEntry]:
        as_read = (converted.first for converted in self._read_through())
        yield from _unpickled(as_read if self._unread else self._kept.first)
        if self._fault:
            raise self._fault
        last = []
        for read in marc_assembly.with_stored_titles(self._holdings, importer.stored_record):
            for entry in self._converter.entries([read]):
                if self._converter.comes_last(entry):
                    last.append(entry)
                else:
                    yield entry
        if bare := self._kept.without_items + _without_items(last):
            count = "1 record has" if bare == 1 else f"{bare:,} records have"
            self._source.warn(f"{count} no item to shelve; each is entered as a title with no copy")
        yield from chain(_unpickled(self._kept.last), last)


def _pieces(records: Iterable[Numbered]) -> Iterator[list[Numbered]]:
    """A title may be split over several records, which then stay in one piece."""
    piece: list[Numbered] = []
    for record in records:
        if len(piece) >= PIECE_RECORDS:
            pair = read_records(InputFile("", b""), [piece[-1], record])
            if not marc_assembly.share_a_number(*pair):
                yield piece
                piece = []
        piece.append(record)
    yield piece


def _without_items(entries: Iterable[ImportEntry]) -> int:
    return sum(entry.values.get("status") == "no-copy" for entry in entries)


def _unpickled(lists: Iterable[bytes]) -> Iterator[Any]:
    return chain.from_iterable(map(pickle.loads, lists))
