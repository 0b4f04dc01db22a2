"""How much room text takes, and breaking it into lines that fit."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cache

Measure = Callable[[str], float]

# Words with the space after them. Chinese and Japanese break between any two characters.
_WORDS = re.compile(r"[⺀-鿿豈-﫿][、。，）」]* *|[^ ⺀-鿿豈-﫿]+ *| +")
_AFTER_HYPHEN = re.compile(r"(?<=[^-][-/–—]|--)(?=[^- ])")
_UNEVEN = re.compile("[^\x00-\u02ff]")  # Below the combining marks, each character takes a cell.


@cache
def _cells(character: str) -> int:
    if is_even(character):
        return 1
    if unicodedata.category(character) in ("Mn", "Me", "Cf") or "\u1160" <= character <= "\u11ff":
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def is_even(text: str) -> bool:
    return text.isascii() or not _UNEVEN.search(text)


def width(text: str) -> int:
    """In a terminal's cells: two for a wide character and none for a combining mark."""
    return len(text) if is_even(text) else sum(map(_cells, text))


def pad(text: str, columns: int, align: str = "left") -> str:
    room = columns - width(text)
    if align == "left":
        return text + " " * room
    before = room if align == "right" else room // 2
    return " " * before + text + " " * (room - before)


def wrap(text: str, room: float, measure: Measure = width, hanging: float = 0) -> list[str]:
    """Lines no wider than `room`; all but the first of a paragraph leave `hanging` free."""
    if "\n" in text:
        return [line for each in text.split("\n") for line in wrap(each, room, measure, hanging)]
    if measure(text) <= room:
        return [text]
    if measure is width and not hanging and is_even(text):
        quick: list[str] = _up_to(int(room)).findall(text)
        if " ".join(quick) == text:  # Else a word is too long, or spaces are doubled.
            return quick
    lines, line, used = [], "", 0.0
    for word in _words(text, room - hanging, measure):
        needed = measure(word.rstrip(" "))
        if used + needed > room and line.strip():
            lines.append(line.rstrip(" "))
            line, used = "", hanging
        line += word
        used += measure(word)
    return [*lines, line.rstrip(" ")]


@cache
def _up_to(characters: int) -> re.Pattern[str]:
    """The most whole words that fit, found far faster than by measuring each."""
    return re.compile(rf"(?<![^ ])[^ ].{{0,{max(characters - 1, 0)}}}(?<! )(?![^ ])")


def _words(text: str, room: float, measure: Measure) -> Iterator[str]:
    """One that is longer than a line breaks after its hyphens, and failing that anywhere."""
    for word in _WORDS.findall(text):
        if measure(word.rstrip(" ")) <= room:
            yield word
        else:
            for part in _AFTER_HYPHEN.split(word):
                yield from _cut(part, room, measure)


def _cut(word: str, room: float, measure: Measure) -> Iterator[str]:
    """Never before a combining mark."""
    start, used = 0, 0.0
    for at, character in enumerate(word.rstrip(" ")):
        step = measure(character)
        if step and used + step > room and at > start:
            yield word[start:at]
            start, used = at, 0.0
        used += step
    yield word[start:]


def shorten(lines: list[str], most: int | None, room: float, measure: Measure = width) -> list[str]:
    """At most so many lines, with an ellipsis where some were dropped."""
    if most is None or len(lines) <= most:
        return lines
    last = lines[most - 1]
    while last and measure(last + "…") > room:
        last = last[:-1]
    return [*lines[: most - 1], last.rstrip() + "…"]


def share_out(wanted: Sequence[float], least: Sequence[float], room: float) -> list[float]:
    """Widths between `least` and `wanted` that fill `room`. The widest give way first."""
    low, high = 0.0, max(wanted)

    def capped(cap: float) -> list[float]:
        return [max(floor, min(each, cap)) for each, floor in zip(wanted, least, strict=True)]

    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(capped(middle)) <= room else (low, middle)
    return capped(low)
