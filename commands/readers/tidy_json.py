"""A short cut for lines of JSON that hold a date and short, tidy texts, as programs write them.

Any other line is left to `values`, which alone tidies and refuses, so this may accept only what
that would take unchanged.
"""

from functools import lru_cache
from typing import Annotated, Any

import msgspec

from stackroom.commands.lines import Line, command_named
from stackroom.commands.values import LONGEST_TEXT, date_from_text, is_free_text
from stackroom.domain.messages import Command, Refusal
from stackroom.domain.shapes import fields_of

_LONGEST = 100
# An escape, a control character that JSON allows, and text that is empty or has a space at an end.
_UNTIDY = (b"\\", b"\x7f", b'""', b'" ', b' ",', b' "}', b"\t")

_decode = msgspec.json.Decoder(dict[str, Annotated[str, msgspec.Meta(max_length=_LONGEST)]]).decode


def is_tidy(lines: bytes) -> bool:
    """Whether every text in these lines is printable ASCII, and would be kept as it is."""
    return lines.isascii() and not any(sign in lines for sign in _UNTIDY)


def tidy_line(tidy: bytes, file: str, number: int, raw: str) -> Line | None:
    try:
        fields: dict[str, Any] = _decode(tidy)
        command, simple = _reading(fields.pop("type"))
        given_id = fields.pop("id", None)
        if not simple.issuperset(fields):
            return None
        if "date" in fields:
            fields["date"] = date_from_text(fields["date"])
        return Line(file, number, command(**fields), given_id, raw)
    except (msgspec.DecodeError, KeyError, Refusal, TypeError, ValueError):
        return None


@lru_cache(maxsize=1024)
def _reading(name: str) -> tuple[type[Command], set[str]]:
    command = command_named(name)
    texts = filter(is_free_text, fields_of(command))
    return command, {"date", *(x.name for x in texts if (x.shape.most or LONGEST_TEXT) >= _LONGEST)}
