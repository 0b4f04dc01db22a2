"""Reading cards 1 to 8 of a book. A blank field keeps its value, and `*` clears it."""

import re
from collections.abc import Iterable
from decimal import Decimal

from stackroom.domain.books.records import SERIES, SUBJECTS, Book, Description
from stackroom.domain.core import wording
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.formats.reading.dates import full_year
from stackroom.formats.reading.decks.cards import Card, Fields, code_of

CLEAR = "*"
FIRST_PART = 32  # A title's first part; the next card has the rest.
SUBJECT_SLOTS = 11
_TEXTS = {
    "1": {"author": (1, 36)},
    "3": {
        "edition": (1, 2),
        "volume": (3, 4),
        "publisher": (5, 20),
        "transmittal_letter": (31, 33),
        "cost_code": (34, 38),
    },
    "4": {"pages": (17, 20)},
}
_WHOLE_CARD = {
    "3": (*_TEXTS["3"], "year", "ordered", "copy_number", "requester", "status", "expendable"),
    "4": ("pages", "received", "price", "discount", "call_number", "reference"),
}
_STATUSES = ("library", "lost", "surplus")
_CALL_NUMBER = re.compile(
    r"([A-Z][A-Z ])([ 0-9]{3}[0-9])[. ]([ 0-9]{2})"  # The class.
    r"([A-Z ])([ 0-9]{2})([A-Z])([ 0-9]{3})(.{4})(REF|   )"
)


class Punched:
    """Gathers the fields of an AddBook or a ChangeBook. `requester` is still a name."""

    def __init__(self, state: State, held: Book | None) -> None:
        self._state = state
        self._was = was = held.description if held else Description("")
        self._fields: Fields = {}
        self._title = was.title
        self._subjects = [SUBJECTS.get(state, each).code for each in was.subjects]
        self._series = [(SERIES.get(state, s.series).code, s.numbering or "") for s in was.series]
        self._authors, self._titles = [*was.added_authors], [*was.added_titles]
        self._touched: set[str] = set()

    def punch(self, card: Card) -> None:
        number = card.at(74)
        for name, columns in _TEXTS.get(number, {}).items():
            text = card.at(*columns)
            self._put(name, text, code_of(text) if name in ("edition", "volume") else text)
        if number == "1":
            self._title = _first_part(self._title, card.raw(37, 68))
        elif number == "2":
            self._title = _continued(self._title, card.raw(1, 63))
        elif number == "3":
            self._order(card)
        elif number == "4":
            self._receipt(card)
            self._series_slot(0, card.at(44, 49), card.at(50, 64))
        elif number == "5":
            for slot in range(SUBJECT_SLOTS):
                _over(self._subjects, slot, code_of(card.at(6 * slot + 1, 6 * slot + 6)))
            self._touched.add("subjects")
        elif number == "8":
            for slot, first in enumerate((1, 22, 43), 1):
                self._series_slot(slot, card.at(first, first + 5), card.at(first + 6, first + 20))
        else:
            self._added_entry(card)

    def delete(self, card: Card) -> None:
        number = card.at(74)
        if number == "1":
            raise Refusal("invalid", "a book needs its card 1; X in column 73 deletes the book")
        self._fields |= dict.fromkeys(_WHOLE_CARD.get(number, ()))
        if number == "2":
            self._title = self._title[:FIRST_PART]
        elif number == "5":
            self._subjects = []
            self._touched.add("subjects")
        elif number in "48":
            for slot in (0,) if number == "4" else (1, 2, 3):
                self._series_slot(slot, CLEAR, "")
        elif number in "67":
            slot = self._slot(card)
            kept = "".join(self._titles[slot : slot + 1])[:FIRST_PART] if number == "7" else ""
            _over(self._titles, slot, kept or CLEAR)
            _over(self._authors, slot, CLEAR if number == "6" else "")

    def fields(self) -> Fields:
        fields = dict(self._fields)
        if self._title != self._was.title:
            fields["title"] = " ".join(self._title.split())
        if "subjects" in self._touched:
            fields["subjects"] = _filled(self._subjects)
        if "series" in self._touched:
            fields["series"] = [{"series": s, "numbering": n} for s, n in self._series if s]
        if "added" in self._touched:
            fields["added_authors"] = _filled(self._authors)
            fields["added_titles"] = _filled(self._titles)
        unknown = [
            f"subject {c}" for c in _filled(self._subjects) if not SUBJECTS.lookup(self._state, c)
        ]
        unknown += [
            f"series {c}" for c, _ in self._series if c and not SERIES.lookup(self._state, c)
        ]
        if unknown:
            message = f"ERROR-40: there is no {unknown[0]}; check cards 4, 5 and 8, or add it"
            raise Refusal("unknown-record", message)
        return fields

    def _put(self, name: str, punched: str, value: object) -> None:
        if punched:
            self._fields[name] = None if punched.startswith(CLEAR) else value

    def _order(self, card: Card) -> None:
        if self._is_punched(card, 21, 22, "year"):
            self._fields["year"] = full_year(card.number(21, 22), 1)
        if self._is_punched(card, 23, 28, "ordered") and card.number(23, 28):
            self._fields["ordered"] = card.day(23)
        if self._is_punched(card, 29, 30, "copy_number"):
            self._fields["copy_number"] = card.number(29, 30) or 1
        if self._is_punched(card, 39, 56, "requester", "status"):
            name = card.at(39, 56)
            if name.lower() in _STATUSES:
                self._fields |= {"status": name.lower(), "requester": None}
            else:
                self._fields |= {"status": "desk", "requester": name}
        self._put("expendable", card.at(57), True)

    def _receipt(self, card: Card) -> None:
        if self._is_punched(card, 1, 6, "received") and card.number(1, 6):
            self._fields["received"] = card.day(1)
        for name, first, last, places in (("price", 7, 12, 2), ("discount", 13, 16, 1)):
            if self._is_punched(card, first, last, name):
                text = card.at(first, last)
                implied = "." not in text
                self._fields[name] = (
                    Decimal(card.number(first, last)).scaleb(-places) if implied else text
                )
        if self._is_punched(card, 21, 43, "call_number", "reference"):
            self._fields |= _call_number(card)

    def _is_punched(self, card: Card, first: int, last: int, *names: str) -> bool:
        """Whether the columns hold a value. An asterisk there clears the named fields."""
        if card.at(first, last).startswith(CLEAR):
            self._fields |= dict.fromkeys(names)
            return False
        return bool(card.at(first, last))

    def _series_slot(self, slot: int, code: str, identity: str) -> None:
        if code or identity:
            self._touched.add("series")
            self._series += [("", "")] * (slot + 1 - len(self._series))
            pair = list(self._series[slot])
            _over(pair, 0, code_of(code))
            _over(pair, 1, identity)
            if identity and not code and not pair[0]:
                raise Refusal("invalid", f"the series identity {identity!r} needs a series code")
            self._series[slot] = pair[0], pair[1]

    def _added_entry(self, card: Card) -> None:
        slot = self._slot(card)
        self._titles += [""] * (slot + 1 - len(self._titles))
        if card.at(74) == "6":
            _over(self._authors, slot, card.at(1, 36))
            self._titles[slot] = _first_part(self._titles[slot], card.raw(37, 68))
        else:
            self._titles[slot] = _continued(self._titles[slot], card.raw(1, 63))

    def _slot(self, card: Card) -> int:
        if card.at(72) not in ("", "1", "2", "3"):
            raise card.misread(72, None, "1, 2 or 3")
        slot = int(card.at(72) or 1) - 1
        counts = len(self._was.added_authors), len(self._was.added_titles)
        if 0 < min(counts) < max(counts) > slot:
            raise Refusal(
                "invalid",
                f"the book has {counts[0]} added authors and {counts[1]} added titles, so entry "
                f"{slot + 1} could be either of two; change them with "
                + wording.command("ChangeBook"),
            )
        self._touched.add("added")
        return slot


def _over(slots: list[str], slot: int, punched: str) -> None:
    if punched:
        slots += [""] * (slot + 1 - len(slots))
        slots[slot] = "" if punched.startswith(CLEAR) else punched


def _filled(slots: Iterable[str]) -> list[str]:
    return [" ".join(text.split()) for text in slots if text.strip()]


def _first_part(title: str, punched: str) -> str:
    """One that stops short of the last two columns ends there, and drops any continuation."""
    if not punched.strip():
        return title
    if punched.startswith(CLEAR):
        return ""
    return punched + title[FIRST_PART:] if punched[-2:].strip() else punched


def _continued(title: str, punched: str) -> str:
    if not punched.strip():
        return title
    return title[:FIRST_PART].ljust(FIRST_PART) + ("" if punched.startswith(CLEAR) else punched)


def _call_number(card: Card) -> Fields:
    """`TK9203.00G40A500    REF` is `TK9203.G4A5`, for reference."""
    found = _CALL_NUMBER.fullmatch(card.raw(21, 43).upper())
    if not found:
        raise card.misread(21, 43, "a call number in full, like 'QC0793.50N40E930'")
    letters, whole, decimals, division, figures, author, cutter, form, reference = found.groups()
    decimals, figures, cutter = (part.rstrip("0 ") for part in (decimals, figures, cutter))
    number = f"{letters.strip()}{code_of(whole)}{'.' if decimals else ''}{decimals}"
    marks = f"{division.strip()}{figures}{author}{cutter}"
    return {"call_number": f"{number}.{marks} {form}".strip(), "reference": reference == "REF"}
