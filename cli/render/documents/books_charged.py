"""A letter to each person, listing all that the library has charged to them."""

from stackroom.cli.render.pieces import Addressee, Document, Gap, Table, Text, rows_by
from stackroom.cli.render.stationery import letter
from stackroom.commands.listing import Listing


def document(listing: Listing) -> Document:
    opening = (
        "These books are charged to you. Those with a due date are on loan from the library; "
        "the others are desk copies."
    )
    return letters(listing, "Books charged to you", opening)


def letters(listing: Listing, subject: str, opening: str) -> Document:
    pieces = []
    for rows in rows_by(listing, "person"):
        to = Addressee(rows[0]["borrower"], rows[0]["location"], rows[0]["email"])
        books = Table(
            ["Author", "Title", "Call number", "Accession", "Due"],
            [
                [r["author"], r["title"], r["call_number"], r["accession"], r["due"] or "desk copy"]
                for r in rows
            ],
        )
        pieces.append(letter(listing, to, subject, [Text(opening), Gap(), books]))
    return Document(pieces)
