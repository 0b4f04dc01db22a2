"""JSON Lines: one command a line."""

from collections.abc import Iterator

import msgspec

from stackroom.commands.lines import Line, line_from, unreadable
from stackroom.commands.values import decode_json


def read_json_lines(data: bytes, file: str) -> Iterator[Line]:
    for number, raw in enumerate(data.removeprefix(b"\xef\xbb\xbf").splitlines(), 1):
        if not raw.strip():
            continue
        text = raw.decode(errors="replace")
        try:
            fields = decode_json(raw)
        except (msgspec.DecodeError, UnicodeError, RecursionError, ArithmeticError) as error:
            yield unreadable(file, number, f"this line cannot be read: {error}", text)
            continue
        if isinstance(fields, dict):
            yield line_from(fields, file, number, text)
        else:
            yield unreadable(file, number, 'this line is not an object like {"type": ...}', text)
