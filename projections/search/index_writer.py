"""Adding entries to the search index, and retiring them."""

import sqlite3
from collections import defaultdict
from typing import NamedTuple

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


class IndexedVersion(NamedTuple):
    """An entry's content and days. `end_day` is the first on which it is no longer true."""

    digest: bytes
    first_day: int
    end_day: int


class PreparedEntry(NamedTuple):
    """An entry as the values of its columns."""

    span: tuple[int, int, int | None]
    texts: list[str]
    keys: str
    filing: tuple[object, ...]
    stemmer: str


def prepared(entry: SearchEntry) -> PreparedEntry:
    fields, stemmer = [field_tokens(values) for values in entry.texts], stemmer_for(entry.language)
    keys = (*entry.keys, key(STEMMER, stemmer), *(key(*facet) for facet in entry.facets))
    orders = entry.title_order, entry.author_order, entry.shelf_order, entry.arrived
    return PreparedEntry(
        span=(entry.serial, entry.work, entry.year),
        texts=[" ".join(tokens) for tokens in fields],
        keys=" ".join(keys),
        filing=(len(fields[0]), *orders, BETWEEN_FACETS.join(map(":".join, entry.facets))),
        stemmer=stemmer,
    )


class IndexWriter:
    """Its changes take effect together, at `finish`."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database, self._run = database, database.execute
        self._words: defaultdict[str, set[str]] = defaultdict(set)
        self._run(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")

    def versions(self, serial: int) -> dict[IndexedVersion, int]:
        """The ids of the entries that are now believed of a record."""
        rows = self._run(
            "SELECT id, digest, first_day, end_day FROM spans JOIN filing USING (id) "
            "WHERE serial = ? AND known_until = ?",
            (serial, NEVER),
        )
        return {IndexedVersion(*version): id for id, *version in rows}

    def retire(self, id: int, position: int) -> None:
        self._run("UPDATE spans SET known_until = ? WHERE id = ?", (position, id))

    def add(self, entry: PreparedEntry, version: IndexedVersion, position: int) -> None:
        id = self._run(
            "INSERT INTO spans VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            (*entry.span, position, NEVER, *version[1:]),
        ).lastrowid
        self._words[entry.stemmer].update(" ".join(entry.texts).split())
        self._run(_ADD_TEXT, (id, *entry.texts, entry.keys))
        self._run(
            "INSERT INTO filing VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            (id, version.digest, *entry.filing),
        )

    def serials_under(self, token: str) -> list[int]:
        """The records that have had a key on any day."""
        sql = "SELECT serial FROM text(?) CROSS JOIN spans ON id = text.rowid"
        return [serial for (serial,) in self._run(sql, [f'"{token}"'])]

    def add_referral(self, subject: int, reference: int) -> None:
        self._run("INSERT OR IGNORE INTO referrals VALUES (?, ?)", (subject, reference))

    def referrals(self) -> list[tuple[int, int]]:
        """Each subject with each cross-reference that has ever led to it."""
        return self._run("SELECT subject, reference FROM referrals").fetchall()

    def finish(self, stamp: str, head: Head) -> None:
        stems = Stems()
        for stemmer, words in self._words.items():
            rows = ((len(x), x, stemmer, stems.of(x, stemmer)) for x in sorted(words) if _spelt(x))
            self._database.executemany("INSERT OR IGNORE INTO vocabulary VALUES (?, ?, ?, ?)", rows)
            self._run("INSERT OR IGNORE INTO stemmers VALUES (?)", [stemmer])
        for order, (table, columns) in WALKS.items():
            self._run(f"CREATE INDEX IF NOT EXISTS in_{order}_order ON {table} ({columns})")
        for name, columns in EXCEPTIONS.items():
            self._run(f"CREATE INDEX IF NOT EXISTS {name} ON spans {columns}")
        self._run("DELETE FROM reached")
        self._run("INSERT INTO reached VALUES (?, ?, ?, ?)", (stamp, *head))
        self._database.commit()


_ADD_TEXT = (
    f"INSERT INTO text (rowid, {', '.join(Texts._fields)}, keys) "
    f"VALUES (?, {'?, ' * len(Texts._fields)}?)"
)


def _spelt(word: str) -> bool:
    """Whether it is a word of letters, which can have other forms and be misspelt."""
    return len(word) > 1 and (word.isalpha() or not word.isascii())
