"""A short cut for lines of JSON that hold a date and short, tidy texts, as programs write them.

Any other line is left to `values`, which alone tidies and refuses, so this may accept only what
that would take unchanged.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Annotated, Any

import msgspec

from stackroom.commands.lines import Line, command_named
from stackroom.commands.readers.limits import LINE_BYTES
from stackroom.commands.values import LONGEST_TEXT, is_free_text, parse_date
from stackroom.domain.fields import Day
from stackroom.domain.messages import Command, Refusal
from stackroom.domain.shapes import fields_of

_LONGEST = 100
# An escape, a control character that JSON allows, and text that is empty or has a space at an end.
# Every carriage return has been made a line feed by now.
_UNTIDY = (b"\\", b"\x7f", b"\t", b'""', b'" ', b' ",', b' "}')

_decode = msgspec.json.Decoder(dict[str, Annotated[str, msgspec.Meta(max_length=_LONGEST)]]).decode


def is_tidy(lines: bytes) -> bool:
    """Whether every text in these lines is printable ASCII, and would be kept as it is."""
    if not lines.isascii() or len(lines) > LINE_BYTES:
        return False
    return not any(sign in lines for sign in _UNTIDY)


def read_tidy(
    block: list[bytes], file: str, first: int, otherwise: Callable[[bytes, int], list[Line]]
) -> list[Line]:
    """`first` is the number of the block's first line, and `otherwise` reads any line at all."""
    lines: list[Line] = []
    kinds: dict[str, tuple[type[Command], set[str]]] = {}
    days: dict[str, Day] = {}
    for number, raw in enumerate(block, first):
        try:
            fields: dict[str, Any] = _decode(raw)
            name, given_id = fields.pop("type"), fields.pop("id", None)
            command, simple = kinds.get(name) or kinds.setdefault(name, _simple_fields(name))
            if day := fields.get("date"):
                fields["date"] = days.get(day) or days.setdefault(day, parse_date(day))
            if simple.issuperset(fields):
                lines.append(Line(file, number, command(**fields), given_id))
                continue
        except (msgspec.DecodeError, KeyError, Refusal, TypeError, ValueError):
            pass
        lines += otherwise(raw, number)
    return lines


@lru_cache(maxsize=1024)
def _simple_fields(name: str) -> tuple[type[Command], set[str]]:
    command = command_named(name)
    texts = filter(is_free_text, fields_of(command))
    return command, {"date", *(x.name for x in texts if (x.shape.most or LONGEST_TEXT) >= _LONGEST)}
