"""A row's value as the text of one cell."""

import re
import unicodedata

NUMERIC = frozenset({"money", "integer", "decimal", "amount"})

_BREAKS = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
# Controls, which a terminal would obey; overrides, which would turn the rest of a line around;
# and what cannot be encoded.
_UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def cell(value: object) -> str:
    match value:
        case str():
            return value
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case list() | tuple():
            return "; ".join(map(cell, value))
        case dict():
            return " ".join(filter(None, map(cell, value.values())))
    return str(value)


def printable(value: object) -> str:
    """A cell for people to read: accents composed, and no control character but the line break."""
    text = value if isinstance(value, str) else cell(value)
    if not text.isprintable():
        text = _UNPRINTABLE.sub("", _BREAKS.sub("\n", text).replace("\t", " "))
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def one_line(value: object) -> str:
    return " ".join(printable(value).split())
