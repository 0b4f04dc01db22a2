"""A record as a reader gives it, and as the library keeps it."""

import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec
from pymarc import Field, Indicators, Leader, Record, Subfield


class Read(NamedTuple):
    number: int  # Its place in the file, from 1.
    record: Record | str  # Or why it cannot be read.
    raw: str  # For the file of rejects; binary records are decoded with surrogateescape.
    warnings: tuple[str, ...] = ()
    parts: tuple[int, ...] = ()  # The numbers of further records that were joined to it.
    was_unimarc: bool = False


def record_of(leader: str, fields: Iterable[Field]) -> Record:
    """What the leader says of lengths and encoding is true of one file only, so it is reset."""
    leader = "".join(each if " " <= each <= "~" else " " for each in leader).ljust(24)
    record = Record()
    record.leader = Leader(f"00000{leader[5:9]}a2200000{leader[17:20]}4500")
    record.fields = list(fields)
    return record


def is_control(tag: str) -> bool:
    return tag < "010" and tag.isdigit()


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    first, second = indicators[:1] or " ", indicators[1:2] or " "
    return Field(tag, Indicators(first, second), [Subfield(*each) for each in subfields])


def to_json(record: Record) -> str:
    """Escaped to ASCII, so that no tidying of text on its way into the library can alter it."""
    plain = record.as_dict()
    with suppress(UnicodeError):  # msgspec is much quicker, but does not escape to ASCII.
        if (data := msgspec.json.encode(plain)).isascii() and b"\x7f" not in data:
            return data.decode()
    return json.dumps(plain, separators=(",", ":"))


def from_json(text: str) -> Record:
    kept = json.loads(text)
    fields = (_field(tag, value) for field in kept["fields"] for tag, value in field.items())
    return record_of(kept["leader"], fields)


def _field(tag: str, value: Any) -> Field:
    tag = tag.encode("ascii", "replace").decode().rjust(3, "0")[:3]
    if isinstance(value, str):
        return Field(tag, data=value) if is_control(tag) else data_field(tag, "", [("a", value)])
    subfields = [pair for subfield in value["subfields"] for pair in subfield.items()]
    if is_control(tag):
        return Field(tag, data=" ".join(text for _, text in subfields))
    return data_field(tag, value["ind1"].ljust(1)[0] + value["ind2"], subfields)
