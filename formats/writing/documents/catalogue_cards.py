"""Catalogue cards as a typist set them: 17 lines, the call number at the left, tracings from 13."""

import re
from collections.abc import Iterator
from itertools import count, zip_longest
from typing import Any

from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.pieces import CARD, Document, Lines, Piece
from stackroom.formats.writing.widths import pad, shorten, wrap
from stackroom.projections.listing import Listing

LINES, TRACINGS_LINE, HEADING_LINES, MOST_HEADING_LINES = 17, 13, 2, 4
MARGIN = 10  # The columns kept for the call number.
ROOM = CARD.columns - MARGIN
INDENT = "  "
CONTINUED = "(Continued on next card)"
_SPACED_MARK = re.compile(r" (?=(?:[:;/=+]|--)(?: |$))")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")


def document(listing: Listing) -> Document:
    cards = (card for row in listing.rows for card in _cards(row))
    return Document([Piece([Lines(card, CARD.columns)]) for card in cards], CARD)


def _cards(row: dict[str, Any]) -> list[list[str]]:
    """An added entry that would run on leaves its notes and tracings to the main entry."""
    pages = list(_pages(row, [*row["paragraphs"], *row["notes"]], row["tracings"]))
    if len(pages) > 1 and row["heading"]:
        pages = list(_pages(row, row["paragraphs"], []))
    mark = [line for part in row["mark"] for line in wrap(one_line(part), MARGIN - 1)]
    return [_beside(mark, page) for page in pages]


def _pages(row: dict[str, Any], paragraphs: list[str], tracings: list[str]) -> Iterator[list[str]]:
    """What is to the right of the call number, on one card and any continuation cards."""
    heading = [INDENT + line for line in _hanging(row["heading"] or "", ROOM - len(INDENT))]
    heading = _filled(shorten(heading, MOST_HEADING_LINES, ROOM), HEADING_LINES)
    lines, traced = [*heading, *_body(row["author"], paragraphs)], _tracings(tracings)
    for number in count(1):
        if traced and len(lines) < TRACINGS_LINE:
            # On a continuation card they start higher, if that saves another.
            above = (
                TRACINGS_LINE - 1 if number == 1 else min(TRACINGS_LINE - 1, LINES - len(traced))
            )
            lines, traced = _filled(lines, above) + traced, []
        if len(lines) <= LINES and not traced:
            yield _filled(lines, LINES)
            return
        yield [*_filled(lines[: LINES - 1], LINES - 1), pad(CONTINUED, ROOM, "right")]
        lines = [*heading, *_catchwords(row, number + 1), "", *lines[LINES - 1 :]]


def _filled(lines: list[str], least: int) -> list[str]:
    return lines + [""] * (least - len(lines))


def _body(author: str | None, paragraphs: list[str]) -> list[str]:
    """Under the author; or where there is none, with the title standing out at the left."""
    first, *others = paragraphs
    opening = [*_hanging(author), *_indented(first)] if author else _hanging(first)
    return [*opening, *(line for paragraph in others for line in _indented(paragraph))]


def _tracings(tracings: list[str]) -> list[str]:
    """Run together, but with no line ending between a number and its entry."""
    joined = " ".join(_in_order(one_line(each)).replace(" ", "\u00a0", 1) for each in tracings)
    return _wrapped(INDENT + joined, ROOM) if tracings else []


def _in_order(text: str) -> str:
    """Hebrew or Arabic would otherwise carry its neighbours over to its own direction."""
    return f"\u200e{text}\u200e" if _RIGHT_TO_LEFT.search(text) else text


def _catchwords(row: dict[str, Any], number: int) -> list[str]:
    label = f" (Card {number})"
    room = ROOM - len(label)
    *author, title = (
        shorten(wrap(one_line(text), room), 1, room)[0]
        for text in filter(None, (row["author"], row["title"]))
    )
    return [*author, title + label]


def _hanging(text: str, room: int = ROOM) -> list[str]:
    first, *rest = _wrapped(one_line(text), room, len(INDENT))
    return [first, *(INDENT + line for line in rest)]


def _indented(text: str) -> list[str]:
    return _wrapped(INDENT + one_line(text), ROOM)


def _wrapped(text: str, room: int, hanging: int = 0) -> list[str]:
    """A cataloguer's spaced punctuation stays with the word before it."""
    lines = wrap(_SPACED_MARK.sub("\u00a0", text), room, hanging=hanging)
    return [line.replace("\u00a0", " ") for line in lines]


def _beside(mark: list[str], lines: list[str]) -> list[str]:
    pairs = zip_longest(mark[:LINES], lines, fillvalue="")
    return [(pad(left, MARGIN) + _in_order(right)).rstrip() for left, right in pairs]
