"""A short cut for lines of JSON that hold a date and short, tidy texts, as programs write them.

Any other line is left to `commands/values.py`, which alone tidies and refuses. So this may accept
only what that would take unchanged.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Annotated, Any

import msgspec

from stackroom.commands.lines import Line, command_named
from stackroom.commands.values import fields_taken_as_typed, parse_date
from stackroom.domain.core.messages import Command, Refusal
from stackroom.formats.reading import limits

_LONGEST = 100
# Signs of an escape, a control character, and text that is empty or has a space at an end.
_UNTIDY = (b"\\", b"\x7f", b'""', b'" ', b' ",', b' "}', b"\t", b'"\r')

_decode = msgspec.json.Decoder(dict[str, Annotated[str, msgspec.Meta(max_length=_LONGEST)]]).decode
_day = lru_cache(maxsize=4096)(parse_date)


def is_tidy(lines: bytes) -> bool:
    """Whether every text in these lines is printable ASCII, and would be kept as it is."""
    if not lines.isascii() or len(lines) > limits.LINE_BYTES:
        return False
    return not any(sign in lines for sign in _UNTIDY)


def read_tidy(
    lines: Iterable[tuple[int, bytes]], file: str, otherwise: Callable[[int, bytes], Line | None]
) -> Iterator[Line]:
    """Each line comes with its number. `otherwise` reads any line at all."""
    for number, raw in lines:
        try:
            fields: dict[str, Any] = _decode(raw)
            command, simple = _simple_fields(fields.pop("type"))
            if "date" in fields:
                fields["date"] = _day(fields["date"])
            line = Line(file, number, command(**fields)) if simple.issuperset(fields) else None
        except (msgspec.DecodeError, KeyError, Refusal, TypeError, ValueError):
            line = None
        if line := line or otherwise(number, raw):
            yield line


@lru_cache(maxsize=1024)
def _simple_fields(name: str) -> tuple[type[Command], set[str]]:
    command = command_named(name)
    return command, {"date", *fields_taken_as_typed(command, _LONGEST)}
