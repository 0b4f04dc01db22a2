"""Reminder letters. Their words come whole from the report, and are only laid out here."""

from typing import Any

from stackroom.formats.writing.pieces import Addressee, Block, Document, Gap, Piece, Text
from stackroom.formats.writing.stationery import letter
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Document:
    return Document([_letter(listing, row) for row in listing.rows])


def _letter(listing: Listing, row: dict[str, Any]) -> Piece:
    name, *address = row["address"]
    to = Addressee(name, "\n".join(address), row["email"])
    subject = row["subject"] if row["sent"] else f"DRAFT: {row['subject']}"
    body = [_line(line) for line in row["text"].split("\n")]
    return letter(listing, to, subject, body, row["date"], Addressee(**row["sender"]))


def _line(line: str) -> Block:
    words = line.strip()
    if not words:
        return Gap()
    indent = len(line) - len(line.lstrip())
    return Text(words, indent=indent, hanging=2 if indent else 0)
