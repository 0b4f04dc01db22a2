"""A letter to each person, listing all that the library has charged to them."""

from stackroom.formats.writing.pieces import Addressee, Document, Gap, PieceTable, Text, rows_by
from stackroom.formats.writing.stationery import letter
from stackroom.projections.listing import Listing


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
        books = PieceTable(
            ["Author", "Title", "Call number", "Accession", "Due"],
            [
                [r["author"], r["title"], r["call_number"], r["accession"], r["due"] or "desk copy"]
                for r in rows
            ],
        )
        pieces.append(letter(listing, to, subject, [Text(opening), Gap(), books]))
    return Document(pieces)
