"""A short cut for lines of JSON that need no tidying, as programs write them.

msgspec checks such a line by itself. Any other is left to `values`, which alone tidies and
refuses, so this may accept only what that would take unchanged.
"""

from collections.abc import Callable
from functools import cache, reduce
from operator import or_
from typing import Annotated, Any

import msgspec
from msgspec import Meta
from msgspec.structs import asdict

from stackroom.commands.lines import Line
from stackroom.commands.values import FIRST_YEAR, LAST_YEAR, LONGEST_TEXT, is_free_text
from stackroom.domain.fields import Day
from stackroom.domain.messages import Command
from stackroom.domain.shapes import fields_of

# An escape, a control character that JSON allows, and text that is empty or has a space at an end.
_UNTIDY = (b"\\", b"\t", b"\x7f", b'""', b'" ', b' ",', b' "}')
_FIRST_DAY, _LAST_DAY = Day(FIRST_YEAR, 1, 1), Day(LAST_YEAR, 12, 31)


def is_tidy(lines: bytes) -> bool:
    """Whether every text in these lines is printable ASCII, and would be kept as it is."""
    return lines.isascii() and not any(sign in lines for sign in _UNTIDY)


@cache
def _twin(command: type[Command]) -> type[msgspec.Struct] | None:
    """A struct of a command's `type`, `id`, date and texts, unless it needs another field."""
    fields: list[Any] = [("id", str, None), ("date", Day, None)]
    for field in fields_of(command):
        if is_free_text(field):
            text = Annotated[str, Meta(max_length=field.shape.most or LONGEST_TEXT)]
            fields.append(
                (field.name, text, msgspec.NODEFAULT if field.required else field.default)
            )
        elif field.required:
            return None
    return msgspec.defstruct(
        command.__name__,
        fields,
        namespace={"command": command},
        tag=True,
        kw_only=True,
        forbid_unknown_fields=True,
        gc=False,
    )


class TidyReader:
    """Reads the commands that it has been told to `expect`, since no others are imported yet."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._twins: set[type[msgspec.Struct]] = set()
        self._decode: Callable[[bytes], Any] | None = None

    def expect(self, command: type[Command]) -> None:
        twin = _twin(command)
        if twin and twin not in self._twins:
            self._twins.add(twin)
            # Only a union insists on the `type`, so there is always a second member.
            self._decode = msgspec.json.Decoder(reduce(or_, self._twins, _Unexpected)).decode

    def line(self, tidy: bytes, number: int, raw: str) -> Line | None:
        if self._decode is None:
            return None
        try:
            twin = self._decode(tidy)
        except msgspec.DecodeError:
            return None
        fields = asdict(twin)
        del fields["id"]
        if twin.date is None:
            del fields["date"]
        elif not _FIRST_DAY <= twin.date <= _LAST_DAY:
            return None
        return Line(self._file, number, twin.command(**fields), twin.id, raw)


class _Unexpected(msgspec.Struct, tag=""):
    """Matches no tidy line, for those have no empty text."""
