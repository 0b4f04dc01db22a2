"""Baseline (a): plain tables and an indexed audit log, in one transaction. Takes BATCH DATABASE."""

import sqlite3
import sys

from .cards import LOAN, AddBook, AddPerson, Card, ChargeBook, DischargeBook, decode, require

SCHEMA = """
PRAGMA synchronous = FULL;
CREATE TABLE person (id INTEGER PRIMARY KEY, number TEXT UNIQUE, name TEXT, added TEXT);
CREATE TABLE book (id INTEGER PRIMARY KEY, accession TEXT UNIQUE, author TEXT, title TEXT,
                   call_number TEXT, last_moved TEXT);
CREATE TABLE loan (book INTEGER PRIMARY KEY, person INTEGER, charged TEXT, due TEXT);
CREATE INDEX loan_person ON loan (person);
CREATE TABLE audit (position INTEGER PRIMARY KEY, date TEXT, type TEXT, book INTEGER,
                    person INTEGER, data BLOB);
CREATE INDEX audit_book ON audit (book);
CREATE INDEX audit_person ON audit (person);
CREATE INDEX audit_type ON audit (type, date);
"""
BOOK = """SELECT id, last_moved, person FROM book LEFT JOIN loan ON loan.book = id
          WHERE accession = ?"""


def apply(db: sqlite3.Connection, card: Card, day: str) -> tuple[int | None, int | None]:
    """Check and carry out a command, and return the book and person that it touched."""
    if isinstance(card, AddPerson):
        values = (card.person, card.name, day)
        return None, db.execute("INSERT INTO person VALUES (NULL, ?, ?, ?)", values).lastrowid
    if isinstance(card, AddBook):
        row = (card.accession, card.author, card.title, card.call_number, day)
        return db.execute("INSERT INTO book VALUES (NULL, ?, ?, ?, ?, ?)", row).lastrowid, None
    assert isinstance(card, ChargeBook | DischargeBook)
    book, last_moved, person = db.execute(BOOK, (card.accession,)).fetchone()
    require(last_moved <= day and (person is None) == isinstance(card, ChargeBook), card)
    if isinstance(card, ChargeBook):
        query = "SELECT id, added FROM person WHERE number = ?"
        person, added = db.execute(query, (card.person,)).fetchone()
        require(added <= day, card)
        due = (card.date + LOAN).isoformat()
        db.execute("INSERT INTO loan VALUES (?, ?, ?, ?)", (book, person, day, due))
    else:
        db.execute("DELETE FROM loan WHERE book = ?", (book,))
    db.execute("UPDATE book SET last_moved = ? WHERE id = ?", (day, book))
    return book, person


def main(batch: str, database: str) -> None:
    db = sqlite3.connect(database)
    db.executescript(SCHEMA)
    with db, open(batch, "rb") as lines:
        for line in lines:
            card = decode(line)
            day = card.date.isoformat()
            entry = (day, type(card).__name__, *apply(db, card, day), line)
            db.execute("INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?)", entry)


if __name__ == "__main__":
    main(*sys.argv[1:])
