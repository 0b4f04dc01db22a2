"""The MARC record that is kept with a title, as MARC-in-JSON."""

import re
import unicodedata
from collections.abc import Container

import lz4.block
import msgspec

from stackroom.domain.books.records import MARC
from stackroom.domain.core import wording
from stackroom.domain.core.state import State, Tables


class DataField(msgspec.Struct):
    ind1: str
    ind2: str
    subfields: list[dict[str, str]]


class _Record(msgspec.Struct):
    leader: str
    fields: list[dict[str, str | DataField]]


class _Outline(msgspec.Struct):
    fields: list[dict[str, msgspec.Raw]]


_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_decode = msgspec.json.Decoder(_Record).decode
_outline = msgspec.json.Decoder(_Outline).decode
_decode_field = msgspec.json.Decoder(str | DataField).decode


def marc_of(state: State, work: int) -> str | None:
    compressed = state.get(MARC, work)
    return lz4.block.decompress(compressed).decode() if compressed else None


def keep_marc(tables: Tables, work: int, marc: str) -> None:
    """Compressed, since these would be most of the tables. zlib would take six times as long."""
    tables.put(MARC, work, lz4.block.compress(marc.encode()))


def check_marc(marc: str) -> None:
    try:
        _decode(marc)
    except (msgspec.DecodeError, RecursionError) as error:
        hint = f"{wording.verb('import books')} reads MARC files"
        raise ValueError(f"is not MARC-in-JSON ({error}); {hint}") from None


def fields_in(marc: str, tags: Container[str]) -> list[tuple[str, str | DataField]]:
    """The fields with these tags; the others are not decoded. A control field is plain text."""
    fields = _outline(marc).fields
    return [(tag, _decode_field(field[tag])) for field in fields for tag in field if tag in tags]


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROL.sub("", text))
    elif "  " not in text:
        return text.strip()
    return " ".join(text.split())


def subfields_of(marc: str, tag: str) -> dict[str, str]:
    """The subfields, by code, of the first field with this tag."""
    for _, field in fields_in(marc, [tag]):
        if isinstance(field, DataField):
            return {code: text for part in reversed(field.subfields) for code, text in part.items()}
    return {}
