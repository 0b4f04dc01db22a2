"""A punched card, and how a deck's cards become lines."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from stackroom.commands.lines import Line, line_from
from stackroom.domain.core.errors import quoted
from stackroom.domain.core.messages import Refusal, RefusalCode
from stackroom.domain.core.state import State
from stackroom.formats.reading.dates import full_year
from stackroom.formats.reading.decks.result import ReportRequest

COLUMNS = 80
Fields = dict[str, Any]  # A command, with its type.


@dataclass(frozen=True)
class Card:
    line: int
    text: str

    def raw(self, first: int, last: int | None = None) -> str:
        """Columns count from 1, as on the card."""
        return self.text.ljust(COLUMNS)[first - 1 : last or first]

    def at(self, first: int, last: int | None = None) -> str:
        return self.raw(first, last).strip()

    def number(self, first: int, last: int | None = None) -> int:
        """Blank is zero, as the old programs read it."""
        if not re.fullmatch("[0-9]*", text := self.at(first, last)):
            raise self.misread(first, last, "a number")
        return int(text or 0)

    def day(self, first: int) -> date:
        """Month, day and year in six columns. The century is chosen so that it is not future."""
        digits = f"{self.number(first, first + 5):06}"
        try:
            return date(full_year(int(digits[4:]), 0), int(digits[:2]), int(digits[2:4]))
        except ValueError:
            raise self.misread(first, first + 5, "a date as MMDDYY") from None

    def misread(self, first: int, last: int | None, wanted: str) -> Refusal:
        where = f"columns {first}-{last}" if last else f"column {first}"
        found = quoted(self.raw(first, last))
        return Refusal("invalid", f"{where} of line {self.line} must hold {wanted}, not {found}")

    def check(self) -> None:
        if len(self.text) > COLUMNS or "\t" in self.text:
            why = f"line {self.line} has a tab, or more than {COLUMNS} columns; mend it"
            raise Refusal("invalid", why)


@dataclass
class DeckRun:
    """One attempt at a deck, under the writer's lock."""

    state: State
    file: str
    date: date
    requests: list[ReportRequest] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # For the next command's line.

    def lines(
        self, cards: Sequence[Card], commands: Callable[[], Iterable[Fields]]
    ) -> Iterator[Line]:
        """The commands made from some cards, listed under the first and rejected together."""
        number = min(card.line for card in cards)
        raw = "\n".join(card.text for card in cards)
        try:
            for card in cards:
                card.check()
            for fields in commands():
                warnings, self.warnings = tuple(self.warnings), []
                yield line_from(fields, self.file, number, raw, warnings)
        except Refusal as refusal:
            self.warnings = []
            yield Line(self.file, number, refusal.with_traceback(None), raw=raw)

    def refused(self, cards: Sequence[Card], code: RefusalCode, message: str) -> Line:
        raw = "\n".join(card.text for card in cards)
        return Line(self.file, min(card.line for card in cards), Refusal(code, message), raw=raw)


def cards_of(text: str) -> list[Card]:
    lines = enumerate(text.split("\n"), 1)
    return [Card(number, line.rstrip()) for number, line in lines if line.strip()]


def code_of(text: str) -> str:
    """A code without the leading zeros that pad its field."""
    return re.sub("^0+(?=[0-9])", "", text.strip())
