"""Volume, issue and part numbers: how they are typed, compared and cited."""

import re
from itertools import pairwise
from typing import Annotated

from msgspec import Meta

# Volume, number and part go into one table key, whose length is limited.
Label = Annotated[str, Meta(max_length=30, extra={"kind": "code"})]
MOST_COMBINED = 60

_SEPARATOR = re.compile(r" ?[-–/,&+] ?")
_CAPTION = re.compile(r"(?:vol|v|no|nr|pt)[. ]+(?=[0-9])", re.IGNORECASE)


def whole(label: str) -> int | None:
    return int(label) if label.isascii() and label.isdigit() else None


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
    span = "/" in number and _span(number)
    return tuple(map(str, span)) if span else (number,)


def _span(label: str) -> range | None:
    pieces = _SEPARATOR.split(label)
    numbers = [number for piece in pieces if (number := whole(piece)) is not None]
    if len(numbers) == len(pieces) > 1 and all(a < b for a, b in pairwise(numbers)):
        span = range(numbers[0], numbers[-1] + 1)
        return span if numbers[-1] - numbers[0] < MOST_COMBINED else None
    return None


def cited(volume: str, number: str, part: str | None = None) -> str:
    """Such as `v.5 no.2 pt.1`, `v.5 no.2 suppl.` or `v.5 index`."""
    return f"v.{volume} {'no.' if number[0].isdigit() else ''}{with_part(number, part)}"


def with_part(number: str, part: str | None) -> str:
    if not part:
        return number
    return f"{number} pt.{part}" if len(part) < 3 or part.isdigit() else f"{number} {part}"
