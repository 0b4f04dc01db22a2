"""Volume, issue and part numbers: how they are typed, compared and cited."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.state import Value

# Volume, number and part go into one table key, whose length is limited.
LONGEST_LABEL = 30
Label = Annotated[str, Meta(max_length=LONGEST_LABEL, extra={"kind": "code"})]
SUPPLEMENT = "suppl."
MOST_COMBINED = 60

_SEPARATOR = re.compile(r" ?[-–/,&+] ?")
_CAPTION = re.compile(r"(?:vol|v|no|nr|pt)[. ]+(?=[0-9])", re.IGNORECASE)
_LETTERED = re.compile(r"([A-Za-z]{0,3})([0-9]{1,9})( ?[A-Za-z]{1,3}|)")
_NUMBERED = re.compile(r"[A-Za-z]{0,3}[0-9]")
_COVER_DATE = re.compile(r"[A-Z][a-z]+[./ ].*\b[0-9]{4}\b")
_SPLIT_YEAR = re.compile(r"([12][0-9]{3})([-/])([0-9]{2}|[0-9]{4})")


def whole(label: str) -> int | None:
    return int(label) if label.isascii() and label.isdigit() else None


@lru_cache(maxsize=4096)
def count_of(label: str) -> int | None:
    """The number that counts on in a label: 12 in `12A` or `A12`, and 2024 in `2024/25`."""
    if found := _LETTERED.fullmatch(label):
        return int(found[2])
    years = _SPLIT_YEAR.fullmatch(label)
    return int(years[1]) if years and f"{int(years[1]) + 1}".endswith(years[3]) else None


@lru_cache(maxsize=4096)
def relabel(model: str, count: int) -> str:
    """The label that is written like `model` and has this count: `13A` for `12A` and 13."""
    if found := _LETTERED.fullmatch(model):
        return f"{found[1]}{count}{found[3]}"
    if years := _SPLIT_YEAR.fullmatch(model):
        return f"{count}{years[2]}{str(count + 1)[-len(years[3]) :]}"
    return model


def count_in(model: str, label: str) -> int | None:
    """The label's count, if it is written like `model`."""
    count = count_of(label)
    return count if count is not None and relabel(model, count) == label else None


@lru_cache(maxsize=4096)
def label_after(label: str) -> str | None:
    count = count_of(label)
    return None if count is None else relabel(label, count + 1)


def spelled_like(model: str, label: str) -> str:
    """`12A` for `12a`, or `2024/25` for `2024-2025`, if that is how `model` is written."""
    count = count_of(label)
    if count is None:
        return label
    proper = relabel(model, count)
    both_years = _SPLIT_YEAR.fullmatch(proper) and _SPLIT_YEAR.fullmatch(label)
    return proper if both_years or proper.casefold() == label.casefold().replace(" ", "") else label


def tidy(label: str) -> str:
    """One spelling for each: `07` and `no. 7` are `7`, and `5-7` and `5/6/7` are `5/7`."""
    if caption := _CAPTION.match(label):
        label = label[caption.end() :]
    if (number := whole(label)) is not None:
        return str(number)
    span = _span(label)
    return f"{span[0]}/{span[-1]}" if span else label


def covered(number: str) -> tuple[str, ...]:
    """The numbers that one issue bears: 5, 6 and 7 for `5/7`."""
    if "/" not in number:
        return (number,)
    if span := _span(number):
        return tuple(map(str, span))
    first, _, last = number.partition("/")
    low, high = count_of(first), count_in(first, last)
    if low is not None and high is not None and 0 < high - low < MOST_COMBINED:
        return tuple(relabel(first, count) for count in range(low, high + 1))
    return (number,)


def _span(label: str) -> range | None:
    pieces = _SEPARATOR.split(label)
    numbers = [number for piece in pieces if (number := whole(piece)) is not None]
    if len(numbers) == len(pieces) > 1 and all(a < b for a, b in pairwise(numbers)):
        span = range(numbers[0], numbers[-1] + 1)
        return span if numbers[-1] - numbers[0] < MOST_COMBINED else None
    return None


def is_supplement(label: str) -> bool:
    return label.casefold().startswith("suppl")


def as_supplement(part: str) -> str:
    return part if is_supplement(part) else f"{SUPPLEMENT} {part}".rstrip()


class Captions(Value):
    """The words that a journal prints before its volume and number, if not `v.` and `no.`."""

    volume: str | None = None
    number: str | None = None

    def of_volumes(self, volumes: str) -> str:
        return volumes and (f"{self.volume} {volumes}" if self.volume else f"v.{volumes}")

    def of_numbers(self, numbers: str) -> str:
        """A word or a cover date, such as `index` or `Nov. 2019`, takes no caption."""
        if not _NUMBERED.match(numbers):
            return numbers
        return f"{self.number} {numbers}" if self.number else f"no.{numbers}"

    def cite(self, volume: str, number: str, part: str | None = None) -> str:
        """Such as `v.5 no.2 pt.1`, `v.5 suppl. 1`, `v.5 index` or `Jg. 8, Nov. 2019`."""
        return joined(self.of_volumes(volume), self.of_numbers(with_part(number, part)))


USUAL_CAPTIONS = Captions()


def joined(volume: str, numbers: str) -> str:
    """A comma goes before a cover date that stands in place of a number."""
    is_date = _COVER_DATE.match(numbers)
    return (", " if is_date else " ").join(filter(None, (volume, numbers)))


def cited(volume: str, number: str, part: str | None = None) -> str:
    """With the usual captions. `Issue.cited` has the journal's own."""
    return USUAL_CAPTIONS.cite(volume, number, part)


def with_part(number: str, part: str | None) -> str:
    if not part or (part == SUPPLEMENT and is_supplement(number)):
        return number
    return (
        f"{number} pt.{part}" if len(part) < 3 or part.isdigit() else f"{number} {part}"
    ).strip()
