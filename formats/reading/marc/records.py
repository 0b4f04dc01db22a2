"""A record as a reader gives it, and as the library keeps it."""

import codecs
import json
import re
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from json.encoder import encode_basestring_ascii
from typing import Any, NamedTuple

import msgspec
from pymarc import Field, Indicators, Leader, Record, Subfield

_AS_JSON = "stackroom-json"  # The name of a way to encode what ASCII lacks.
_SUBFIELD = re.compile("\x1f([^\x1f])([^\x1f]*)")
_UNPRINTABLE = re.compile("[^ -~]")
_subfield: Callable[[tuple[str, str]], Subfield] = partial(tuple.__new__, Subfield)  # Runs in C.


class Read(NamedTuple):
    number: int  # Its place in the file, from 1.
    record: Record | str  # Or why it cannot be read.
    raw: str  # For the file of rejects; binary records are decoded with surrogateescape.
    warnings: tuple[str, ...] = ()
    parts: tuple[int, ...] = ()  # The numbers of further records that were joined to it.
    was_unimarc: bool = False
    marc: str | None = None  # The record's `to_json`, if it is regular and is still as it was read.


def record_of(leader: str, fields: Iterable[Field]) -> Record:
    """What the leader says of lengths and encoding is true of one file only, so it is reset."""
    leader = _UNPRINTABLE.sub(" ", leader).ljust(24)
    record = Record()
    record.leader = Leader(f"00000{leader[5:9]}a2200000{leader[17:20]}4500")
    record.fields = list(fields)
    return record


def is_control(tag: str) -> bool:
    return tag < "010" and tag.isdigit()


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    # pymarc's constructor would spend longer on checking these than reading them took.
    field = object.__new__(Field)
    field.tag, field.data, field.control_field = tag, None, False
    field._indicators, field.subfields = _indicators(indicators[:2]), [*map(_subfield, subfields)]
    return field


def subfields_in(text: str) -> list[Subfield]:
    """Those of a field as binary MARC has it."""
    return [*map(_subfield, _SUBFIELD.findall(text))]


@lru_cache(maxsize=256)
def _indicators(pair: str) -> Indicators:
    return Indicators(*pair.ljust(2))


def to_json(record: Record) -> str:
    """Escaped to ASCII, so that no tidying of text on its way into the library can alter it."""
    plain = {"leader": str(record.leader), "fields": [{x.tag: _plain(x)} for x in record.fields]}
    try:
        text = msgspec.json.encode(plain).decode()  # Much the quicker, but it does not escape.
    except UnicodeError:
        return json.dumps(plain, separators=(",", ":"))
    return text.encode("ascii", _AS_JSON).decode().replace("\x7f", "\\u007f")


def _escaped(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return encode_basestring_ascii(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error(_AS_JSON, _escaped)


def _plain(field: Field) -> object:
    if not (indicators := field.indicators):
        return field.data
    subfields = [{code: text} for code, text in field.subfields]
    return {"ind1": indicators[0], "ind2": indicators[1], "subfields": subfields}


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
