"""Catalogue cards as a typist set them: 17 lines, the call number at the left, tracings from 13."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from stackroom.cli.render.cells import one_line
from stackroom.cli.render.pieces import CARD, Document, Lines, Piece
from stackroom.cli.render.widths import pad, shorten, wrap
from stackroom.commands.listing import Listing

LINES, TRACINGS_LINE, HEADING_LINES, MOST_HEADING_LINES = 17, 13, 2, 4
MARGIN = 10  # The columns kept for the call number.
ROOM = CARD.columns - MARGIN
INDENT = "  "
CONTINUED = "(Continued on next card)"


def document(listing: Listing) -> Document:
    cards = (card for row in listing.rows for card in _cards(row))
    return Document([Piece([Lines(card, CARD.columns)]) for card in cards], CARD)


def _cards(row: dict[str, Any]) -> Iterator[list[str]]:
    """One card, and as many continuation cards as it needs."""
    heading = [INDENT + line for line in _hanging(row["heading"] or "", ROOM - len(INDENT))]
    heading = shorten(heading, MOST_HEADING_LINES, ROOM)
    heading += [""] * (HEADING_LINES - len(heading))
    body, tracings = _body(row), _indented(row["tracings"]) if row["tracings"] else []
    mark = [line for part in row["mark"] for line in wrap(one_line(part), MARGIN - 1)]
    lines, number = [*heading, *body], 1
    while True:
        # Tracings wait for line 13, of this card if the text has ended by then, else of the next.
        if tracings and len(lines) < TRACINGS_LINE:
            lines, tracings = lines + [""] * (TRACINGS_LINE - 1 - len(lines)) + tracings, []
        if len(lines) <= LINES and not tracings:
            yield _beside(mark, lines)
            return
        shown = lines[: LINES - 1]
        shown += [""] * (LINES - 1 - len(shown))
        yield _beside(mark, [*shown, pad(CONTINUED, ROOM, "right")])
        number += 1
        lines = [*heading, *_catchwords(row, number), "", *lines[LINES - 1 :]]


def _body(row: dict[str, Any]) -> list[str]:
    """Under the author; or where there is none, with the title standing out at the left."""
    first, *others = row["paragraphs"]
    opening = [*_hanging(row["author"]), *_indented(first)] if row["author"] else _hanging(first)
    return [*opening, *(line for paragraph in others for line in _indented(paragraph))]


def _catchwords(row: dict[str, Any], number: int) -> list[str]:
    label = f" (Card {number})"
    room = ROOM - len(label)
    *author, title = (
        shorten(wrap(one_line(text), room), 1, room)[0]
        for text in filter(None, (row["author"], row["title"]))
    )
    return [*author, title + label]


def _hanging(text: str, room: int = ROOM) -> list[str]:
    first, *rest = wrap(one_line(text), room, hanging=len(INDENT))
    return [first, *(INDENT + line for line in rest)]


def _indented(text: str) -> list[str]:
    return wrap(INDENT + one_line(text), ROOM)


def _beside(mark: list[str], lines: list[str]) -> list[str]:
    pairs = zip_longest(mark[:LINES], lines + [""] * (LINES - len(lines)), fillvalue="")
    return [(pad(left, MARGIN) + right).rstrip() for left, right in pairs]
