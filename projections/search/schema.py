"""The tables of the search index, an SQLite database with FTS5.

It is bitemporal, like the tables. Each entry has the span of days for which it is true, and the
span of log positions during which that was believed, so any past day is searched as fast as today.
"""

import sqlite3
from typing import Literal, TypeAlias

from stackroom.projections.search.entries import Texts
from stackroom.store.log.chain import Head

NEVER = 2**40
Order: TypeAlias = Literal["relevance", "newest", "oldest", "title", "author", "shelf"]

# `text`, `spans` and `filing` share their row ids. Every hit is looked up in `spans`, which is why
# it is kept narrow. The text is made into tokens beforehand, so FTS5 only splits it at spaces.
_SCHEMA = f"""
CREATE TABLE reached (stamp, number, position, hash);
CREATE VIRTUAL TABLE text USING fts5(
    {", ".join(Texts._fields)}, keys, content='', columnsize=0, tokenize="ascii tokenchars '_+#'");
INSERT INTO text (text, rank) VALUES ('hashsize', 16000000);
CREATE TABLE spans (
    id INTEGER PRIMARY KEY, serial, work, year, known_from, known_until, first_day, end_day);
CREATE INDEX by_serial ON spans (serial);
CREATE TABLE filing (id INTEGER PRIMARY KEY, digest, length, title, author, shelf, arrived, facets);
CREATE INDEX by_shelf ON filing (shelf) WHERE shelf IS NOT NULL;
CREATE INDEX by_arrival ON filing (arrived) WHERE arrived IS NOT NULL;
CREATE TABLE vocabulary (
    length, word, stemmer, stem, PRIMARY KEY (length, word, stemmer)) WITHOUT ROWID;
CREATE INDEX by_stem ON vocabulary (stem);
CREATE TABLE stemmers (stemmer PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE referrals (subject, reference, PRIMARY KEY (subject, reference)) WITHOUT ROWID;
"""
# For each order: the table to walk, and what it is indexed by. The indexes are made after the
# first entries are in, which is several times quicker than keeping them up meanwhile.
WALKS: dict[Order, tuple[str, str]] = {
    "relevance": ("filing", "length"),
    "newest": ("spans", "year"),
    "oldest": ("spans", "year IS NULL, year"),
    "title": ("filing", "title"),
    "author": ("filing", "author IS NULL, author"),
    "shelf": ("filing", "shelf IS NULL, shelf"),
}
HAS_ENDED = f"(known_until < {NEVER} OR end_day < {NEVER})"
# These find the few entries that do not hold today, or that are not the first of their title.
EXCEPTIONS = {
    "ended": f"(id) WHERE {HAS_ENDED}",
    "by_first_day": "(first_day)",
    "later_copies": "(work, serial) WHERE serial != work",
}
BETWEEN_FACETS = "\x1f"  # No record can hold a control character.


def create(database: sqlite3.Connection) -> None:
    database.executescript(_SCHEMA)


def reached(database: sqlite3.Connection, stamp: str) -> Head | None:
    """How far into the log the index goes, unless it was made under another stamp."""
    sql = "SELECT number, position, hash FROM reached WHERE stamp = ?"
    row = database.execute(sql, [stamp]).fetchone()
    return Head(*row) if row else None
