"""Adding entries to the search index, and retiring them."""

import sqlite3
from collections import defaultdict
from itertools import starmap

import msgspec

from stackroom.projections.search.entries import STEMMER, SearchEntry, Texts
from stackroom.projections.search.schema import (
    BETWEEN_FACETS,
    EXCEPTIONS,
    NEVER,
    WALKS,
)
from stackroom.projections.search.stems import Stems, stemmer_for
from stackroom.projections.search.tokens import field_tokens, key
from stackroom.store.log.chain import Head

_CACHE_KILOBYTES = 64_000
_MANY_ENTRIES = 30_000  # Fewer make a segment or two, which FTS5 merges a little at a time.
_MOST_WAITING = 1_000  # Entries. Filling one table at a time is quicker than taking turns.


class IndexedVersion(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """An entry's content and days. `end_day` is the first on which it is no longer true."""

    digest: bytes
    first_day: int
    end_day: int


class PreparedEntry(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """An entry as the values of its columns."""

    span: tuple[int, int, int | None]
    texts: list[str]
    keys: str
    filing: tuple[int | str | None, ...]
    stemmer: str


def prepared(entry: SearchEntry) -> PreparedEntry:
    texts = [field_tokens(values) if values else "" for values in entry.texts]
    stemmer = stemmer_for(entry.language)
    orders = entry.title_order, entry.author_order, entry.shelf_order, entry.arrived
    return PreparedEntry(
        span=(entry.serial, entry.work, entry.year),
        texts=texts,
        keys=" ".join([*entry.keys, key(STEMMER, stemmer), *starmap(key, entry.facets)]),
        filing=(len(texts[0].split()), *orders, BETWEEN_FACETS.join(map(":".join, entry.facets))),
        stemmer=stemmer,
    )


class IndexWriter:
    """Its changes take effect together, at `finish`."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database, self._run = database, database.execute
        self._words: defaultdict[str, set[str]] = defaultdict(set)
        self._run(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
        self._waiting: list[tuple[PreparedEntry, IndexedVersion, int]] = []
        self._highest_serial = self._run("SELECT max(serial) FROM spans").fetchone()[0] or 0
        self._last_id = self._run("SELECT max(id) FROM spans").fetchone()[0] or 0
        self._last_id_before = self._last_id

    def versions(self, serial: int) -> dict[IndexedVersion, int]:
        """The ids of the entries that are now believed of a record."""
        if serial > self._highest_serial:
            return {}
        self._write_waiting()
        rows = self._run(
            "SELECT id, digest, first_day, end_day FROM spans JOIN filing USING (id) "
            "WHERE serial = ? AND known_until = ?",
            (serial, NEVER),
        )
        return {IndexedVersion(*version): id for id, *version in rows}

    def retire(self, id: int, position: int) -> None:
        self._run("UPDATE spans SET known_until = ? WHERE id = ?", (position, id))

    def add(self, entry: PreparedEntry, version: IndexedVersion, position: int) -> None:
        self._waiting.append((entry, version, position))
        self._highest_serial = max(self._highest_serial, entry.span[0])
        if len(self._waiting) >= _MOST_WAITING:
            self._write_waiting()

    def serials_under(self, token: str) -> list[int]:
        """The records that have had a key on any day."""
        self._write_waiting()
        sql = "SELECT serial FROM text(?) CROSS JOIN spans ON id = text.rowid"
        return [serial for (serial,) in self._run(sql, [f'"{token}"'])]

    def add_referral(self, subject: int, reference: int) -> None:
        self._run("INSERT OR IGNORE INTO referrals VALUES (?, ?)", (subject, reference))

    def referrals(self) -> list[tuple[int, int]]:
        """Each subject with each cross-reference that has ever led to it."""
        return self._run("SELECT subject, reference FROM referrals").fetchall()

    def finish(self, stamp: str, head: Head) -> None:
        self._write_waiting()
        if self._last_id - self._last_id_before >= _MANY_ENTRIES:
            # Left in many segments, it would be merged some day while someone waits for a search.
            self._run("INSERT INTO text (text) VALUES ('optimize')")
        stems = Stems()
        for stemmer, words in self._words.items():
            spelt = sorted(filter(_spelt, words))
            rows = ((len(x), x, stemmer, stems.of(x, stemmer)) for x in spelt)
            self._database.executemany("INSERT OR IGNORE INTO vocabulary VALUES (?, ?, ?, ?)", rows)
            self._run("INSERT OR IGNORE INTO stemmers VALUES (?)", [stemmer])
        for order, (table, columns) in WALKS.items():
            self._run(f"CREATE INDEX IF NOT EXISTS in_{order}_order ON {table} ({columns})")
        for name, columns in EXCEPTIONS.items():
            self._run(f"CREATE INDEX IF NOT EXISTS {name} ON spans {columns}")
        self._run("DELETE FROM reached")
        self._run("INSERT INTO reached VALUES (?, ?, ?, ?)", (stamp, *head))
        self._database.commit()

    def _write_waiting(self) -> None:
        if not self._waiting:
            return
        spans, texts, filing = [], [], []
        for id, (entry, version, position) in enumerate(self._waiting, self._last_id + 1):
            spans.append((id, *entry.span, position, NEVER, version.first_day, version.end_day))
            texts.append((id, *entry.texts, entry.keys))
            filing.append((id, version.digest, *entry.filing))
            self._words[entry.stemmer].update(" ".join(entry.texts).split())
        self._last_id += len(self._waiting)
        self._waiting.clear()
        self._database.executemany("INSERT INTO spans VALUES (?, ?, ?, ?, ?, ?, ?, ?)", spans)
        self._database.executemany(_ADD_TEXT, texts)
        self._database.executemany("INSERT INTO filing VALUES (?, ?, ?, ?, ?, ?, ?, ?)", filing)


_ADD_TEXT = (
    f"INSERT INTO text (rowid, {', '.join(Texts._fields)}, keys) "
    f"VALUES (?, {'?, ' * len(Texts._fields)}?)"
)


def _spelt(word: str) -> bool:
    """Whether it is a word of letters, which can have other forms and be misspelt."""
    return len(word) > 1 and (word.isalpha() or not word.isascii())
