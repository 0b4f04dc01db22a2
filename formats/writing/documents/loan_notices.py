"""One postcard, letter or e-mail a person, with all that the loan desk has to tell them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from stackroom.formats.writing.pieces import (
    POSTCARD,
    Addressee,
    Block,
    Document,
    Gap,
    Piece,
    PieceTable,
    Text,
    rows_by,
)
from stackroom.formats.writing.stationery import letter, postcard
from stackroom.projections.listing import Listing

# For each section: the notice's subject, the request, and the heading over the dates.
WORDING = {
    "recall": ("Recall notice", "Needed by another reader. Please return:", "By"),
    "overdue": ("Overdue notice", "Overdue. Please return or renew:", "Was due"),
    "wanted": (
        "Overdue notice",
        "Overdue, and another reader is waiting. Please return:",
        "Was due",
    ),
    "refused": ("Overdue notice", "Overdue. Please return:", "Was due"),
    "due-soon": ("Due soon", "Due back soon. Please return or renew:", "Due"),
    "hold": ("Ready to collect", "Waiting for you at the loan desk:", "Collect by"),
}
NOT_LATE = ("due-soon", "hold")
LONGEST_TITLE, LONGEST_AUTHOR = 80, 30


def document(listing: Listing) -> Document:
    as_letters = bool(listing.options.get("letters"))
    notices = [_notice(listing, rows, as_letters) for rows in rows_by(listing, "person")]
    return Document(notices, None if as_letters else POSTCARD)


def _notice(listing: Listing, rows: list[dict[str, Any]], as_letter: bool) -> Piece:
    first = rows[0]
    kinds = _kinds(rows)
    last_overdue = next((kind for kind in reversed(kinds) if kind not in NOT_LATE), None)
    body: list[Block] = [Text(f"To {first['name']}")]
    for kind in kinds:
        body += _section(kind, [row for row in rows if _kind(row) == kind])
        if kind == last_overdue and (fine := _fines(rows)):
            body.append(Text(f"Fines so far: {fine:f} {listing.currency}", align="right"))
    return (letter if as_letter else postcard)(
        replace(listing, as_of=first["date"]),
        Addressee(first["name"], first["location"], first["email"]),
        subject(rows),
        body,
    )


def subject(rows: list[dict[str, Any]]) -> str:
    subjects = {WORDING[kind][0] for kind in _kinds(rows)}
    return subjects.pop() if len(subjects) == 1 else "Library notice"


def as_text(listing: Listing) -> str:
    """One person's notice for an e-mail, without columns, which a narrow screen would break."""
    paragraphs = []
    for kind in _kinds(listing.rows):
        _, request, dated = WORDING[kind]
        paragraphs.append(request)
        for row in (each for each in listing.rows if _kind(each) == kind):
            fine = f" Fine so far: {row['fine']} {listing.currency}." if _fines([row]) else ""
            book = f"Book {row['accession']}. {dated} {row['due']}.{fine}"
            paragraphs.append(f"  {_citation(row)}\n  {book}")
    return "\n\n".join(paragraphs)


def _kinds(rows: list[dict[str, Any]]) -> list[str]:
    return [kind for kind in WORDING if any(_kind(row) == kind for row in rows)]


def _fines(rows: list[dict[str, Any]]) -> Decimal:
    return sum((Decimal(row["fine"]) for row in rows), Decimal(0))


def _kind(row: dict[str, Any]) -> str:
    """An overdue book that cannot be renewed goes in a section that does not offer a renewal."""
    return str(row["renewal"] if row.get("renewal") in WORDING else row["kind"])


def _section(kind: str, rows: list[dict[str, Any]]) -> Iterator[Block]:
    _, request, dated = WORDING[kind]
    headings = ["Book", "Title", dated]
    cells = [[row["accession"], _citation(row), row["due"]] for row in rows]
    yield Gap(0.6)
    yield Text(request, bold=True)
    if _fines(rows):
        cells = [[*line, row["fine"]] for line, row in zip(cells, rows, strict=True)]
        yield PieceTable([*headings, "Fine"], cells, right=[3])
    else:
        yield PieceTable(headings, cells)


def _citation(row: dict[str, Any]) -> str:
    title = _short(row["title"], LONGEST_TITLE)
    if author := row.get("author"):
        title += f" / {_short(author, LONGEST_AUTHOR)}"
    return f"{title} ({row['call_number']})" if row["call_number"] else title


def _short(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
