"""Detecting whether a file is a card deck, and for which program."""

import re
from typing import Literal, TypeAlias

Program: TypeAlias = Literal["jurn", "book-control"]

_BOOK_CARD = re.compile(r".{72}(?:[ACDX][1-9S ][ 0-9X][ 0-9A-Z]{0,5}|  REPT..)", re.IGNORECASE)
_JURN_CARD = re.compile(r"[ 0-9]{3}[0-9](?:[ 01].*)?|[12][ 0-9]{6,30}")
_JURN_OPENING = re.compile(r"[ 0-9]{7}|[ 0-9]{3}[0-9][ 0].{24}[WBM2QI]")
_SAMPLE = 50


def program_of(text: str) -> Program | None:
    lines = [line.rstrip() for line in text[:20_000].split("\n") if line.strip()][:_SAMPLE]
    if not lines:
        return None
    if sum(bool(_BOOK_CARD.fullmatch(line)) for line in lines) * 2 > len(lines) and (
        sum(line.count(",") < 5 for line in lines) * 2 > len(lines)
    ):
        return "book-control"
    are_cards = sum(bool(_JURN_CARD.fullmatch(line)) for line in lines) * 2 > len(lines)
    return "jurn" if are_cards and _JURN_OPENING.match(lines[0]) else None
