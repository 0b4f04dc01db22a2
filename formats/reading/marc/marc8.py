"""MARC-8, by pymarc's tables. Its own converter turns what it cannot read into spaces."""

import re
import unicodedata

from pymarc.marc8_mapping import CODESETS, ODD_MAP

LOST = "\ufffd"
_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|(\$?[(,]|\$(?![)-]))!?(.)|\$?[)-]!?(.))", re.DOTALL)
_PLAIN = re.compile(rb"[ -~]+")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")


def decode_marc8(data: bytes) -> str:
    """One field, with `LOST` for each byte that means nothing and each accent with no letter."""
    if data.isascii() and b"\x1b" not in data:
        return _with_references(data.decode())
    low, high, place = _ASCII, _ANSEL, 0
    letters: list[str] = []
    accents: list[str] = []  # They come before their letter here, and after it in Unicode.
    while place < len(data):
        byte = data[place]
        if low == _ASCII and not accents and (plain := _PLAIN.match(data, place)):
            letters.append(plain[0].decode())
            place = plain.end()
        elif byte == 0x1B and (escape := _ESCAPE.match(data, place)):
            if escape[4]:
                high = escape[4][0]
            else:
                low = _ASCII if escape[1] == b"s" else (escape[1] or escape[3])[0]
            place = escape.end()
        elif byte == 0x1F:  # A subfield's code is ASCII whatever the set in use.
            letters += [LOST * len(accents), data[place : place + 2].decode("ascii", "replace")]
            accents, place = [], place + 2
        else:
            width = 3 if low == _EAST_ASIAN and 0x20 < byte < 0x80 else 1
            code = int.from_bytes(data[place : place + width])
            letter, is_accent = _letter(code, low if byte < 0x80 else high)
            if is_accent:
                accents.append(letter)
            else:
                letters += [letter, *accents]
                accents = []
            place += width
    return unicodedata.normalize("NFC", _with_references("".join(letters) + LOST * len(accents)))


def _letter(code: int, charset: int) -> tuple[str, bool]:
    if code <= 0x20:
        return chr(code), False
    table = CODESETS.get(_ANSEL if 0x80 <= code < 0xA0 else charset, {})
    if found := table.get(code) or table.get(code ^ 0x80):
        return chr(found[0]), bool(found[1])
    return (chr(ODD_MAP[code]) if code in ODD_MAP else LOST), False


def _with_references(text: str) -> str:
    """MARC-8 writes a character that it lacks as `&#x0142;`."""

    def character(found: re.Match[str]) -> str:
        code = int(found[1], 16)
        return found[0] if code < 0x20 or 0xD800 <= code <= 0xDFFF else chr(code)

    return _REFERENCE.sub(character, text) if "&#x" in text else text
