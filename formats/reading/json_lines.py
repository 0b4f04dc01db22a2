"""Commands as JSON: one to a line, in an array, or laid out over several lines each."""

import io
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import starmap
from typing import Any

import msgspec

from stackroom.commands.lines import Line, line_from_owned, unreadable
from stackroom.commands.values import decode_json
from stackroom.formats.reading import limits
from stackroom.formats.reading.input_file import Unreadable
from stackroom.formats.reading.tidy_json import is_tidy, read_tidy

_SPREAD = re.compile(rb'\s*(\[\s*[{\]]|\[[ \t]*\n|\{[^\n}]*\n\s*["}])')
_STRING = re.compile(rb'"(?:[^"\\]|\\.)*+"?', re.DOTALL)
_BETWEEN = re.compile(r"[\s,]*")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_TOO_DEEP = f"this is nested more than {limits.NESTING} deep"
_BLOCK_BYTES = 16_000
_SHORT = 200  # No line this short can be nested deeply enough to do harm.


def is_one_to_a_line(data: bytes) -> bool:
    return not _SPREAD.match(data)


def read_json(data: bytes, file: str, command: str | None, keep_raw: bool) -> Iterator[Line]:
    """`command` is for objects that have no type. Their text is only kept when asked for."""
    if not is_one_to_a_line(data):
        for number, fields, text in _spread_objects(data, need_type=not command):
            yield _line(fields, file, number, command, text if keep_raw else "")
        return
    read = partial(_one_line, file, command, keep_raw)
    source, first = io.BytesIO(data), 1
    while block := source.readlines(_BLOCK_BYTES):
        if not (command or keep_raw) and is_tidy(b"".join(block)):
            yield from read_tidy(enumerate(block, first), file, read)
        else:
            yield from filter(None, starmap(read, enumerate(block, first)))
        first += len(block)


def _one_line(
    file: str, command: str | None, keep_raw: bool, number: int, raw: bytes
) -> Line | None:
    """None for a blank line."""
    if raw.isspace():
        return None
    text = raw.decode().rstrip() if keep_raw else ""
    if len(raw) > _SHORT and (fault := _past_limits(raw)):
        return unreadable(file, number, fault, text)
    try:
        fields = decode_json(raw)
    except (msgspec.DecodeError, UnicodeError, ArithmeticError) as error:
        return unreadable(file, number, _why(raw, error), text) if raw.decode().strip() else None
    return _line(fields, file, number, command, text)


def _line(fields: Any, file: str, number: int, command: str | None, text: str) -> Line:
    if type(fields) is not dict:
        return unreadable(file, number, 'this is not an object like {"type": ...}', text)
    if command:
        fields.setdefault("type", command)
    return line_from_owned(fields, file, number, text)


def _why(raw: bytes, error: Exception) -> str:
    curly = "; use straight quotation marks" if "“" in raw.decode() else ""
    return f"this line cannot be read: {error}{curly}"


def _past_limits(raw: bytes) -> str | None:
    if len(raw) > limits.LINE_BYTES:
        return f"this line is over {limits.in_words(limits.LINE_BYTES)} long; put one command on it"
    return _TOO_DEEP if _too_deep(raw) else None


def _too_deep(raw: bytes) -> bool:
    if raw.count(b"[") + raw.count(b"{") <= limits.NESTING:
        return False
    depth = 0
    for bracket in _STRING.sub(b"", raw).translate(None, _NOT_BRACKETS):
        depth += 1 if bracket in b"[{" else -1
        if depth > limits.NESTING:
            return True
    return False


def _spread_objects(data: bytes, *, need_type: bool) -> list[tuple[int, Any, str]]:
    """Each value with the line it starts on or, if some share a line, with its place."""
    if _too_deep(data):
        raise Unreadable(_TOO_DEEP)
    text = data.decode().rstrip()
    found: list[tuple[int, Any, str]] = []
    decode = json.JSONDecoder(parse_float=Decimal, parse_constant=str).raw_decode
    place, end, line, counted = _after_gap(text, 0), len(text), 1, 0
    if text[place] == "[":
        if not text.endswith("]"):
            message = "the array that this file opens with does not close at its end"
            raise Unreadable(message, text.count("\n") + 1)
        place, end = _after_gap(text, place + 1), end - 1
    strays = 0
    while place < end:
        line, counted = line + text.count("\n", counted, place), place
        try:
            value, after = decode(text, place)
        except (ValueError, ArithmeticError) as error:
            message = f"this JSON cannot be read: {error}"
            raise Unreadable(message, getattr(error, "lineno", line)) from None
        if after - place > limits.ROW_BYTES:
            raise Unreadable(f"this command is over {limits.in_words(limits.ROW_BYTES)} long", line)
        strays += type(value) is not dict or not value or (need_type and "type" not in value)
        if strays >= limits.BAD_LINES and strays > 0.99 * len(found):
            raise Unreadable('this is not a list of objects like {"type": ...}', line)
        found.append((line, value, re.sub(r"\n\s*", " ", text[place:after])))
        place = _after_gap(text, after)
    if len({line for line, _, _ in found}) < len(found):
        return [(number, value, raw) for number, (_, value, raw) in enumerate(found, 1)]
    return found


def _after_gap(text: str, place: int) -> int:
    gap = _BETWEEN.match(text, place)
    return gap.end() if gap else place
