"""ISO 5426, the extended Latin character set of older UNIMARC records."""

import re
import unicodedata

from stackroom.formats.reading.marc.marc8 import LOST

_LETTERS = dict(
    zip(
        bytes.fromhex("88 89 a1 a3 a4 a9 aa ab ad b9 ba bb bf e1 e2 e6 e8 e9 ea ec f1 f2 f3 f5 f6"),
        "\x98\x9c¡£$‘“«©’”»¿ÆĐĲŁØŒÞæđðıĳ",
        strict=True,
    )
) | dict(zip(range(0xF8, 0xFD), "łøœßþ", strict=True))
_ACCENTS = dict(
    zip(
        bytes.fromhex("c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 ca cd ce cf d0 d3 d6"),
        "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u030b\u031b\u030c"
        "\u0327\u0328\u0323",
        strict=True,
    )
)
_TABLE = dict.fromkeys(range(0x80, 0x100), LOST) | _LETTERS | _ACCENTS
_ACCENTED = re.compile("([\u0300-\u036f]+)(.)")


def decode_iso5426(data: bytes) -> str:
    """An accent comes before its letter here, and after it in Unicode."""
    text = data.decode("latin-1").translate(_TABLE)
    return unicodedata.normalize("NFC", _ACCENTED.sub(r"\2\1", text))
