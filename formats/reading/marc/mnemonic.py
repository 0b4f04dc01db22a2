"""MarcEdit's text form, `.mrk`: `=245  10$aNeutron optics`."""

import re
import unicodedata
from collections.abc import Iterator

from pymarc import Field, Record

from stackroom.domain.core.errors import quoted
from stackroom.formats.reading.marc.records import Read, data_field, is_control, record_of

_FIELD = re.compile(r"=([ -~]{3})(?:  ?(.*))?")
_RESERVED = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}"}
_ESCAPES = str.maketrans({sign: f"{{{name}}}" for name, sign in _RESERVED.items()} | {"\n": " "})
_LETTERS = _RESERVED | {
    "AElig": "Æ",
    "aelig": "æ",
    "OElig": "Œ",
    "oelig": "œ",
    "Ostrok": "Ø",
    "ostrok": "ø",
    "Lstrok": "Ł",
    "lstrok": "ł",
    "Dstrok": "Đ",
    "dstrok": "đ",
    "THORN": "Þ",
    "thorn": "þ",
    "Ohorn": "Ơ",
    "ohorn": "ơ",
    "Uhorn": "Ư",
    "uhorn": "ư",
    "eth": "ð",
    "inodot": "ı",
    "softsign": "ʹ",
    "hardsign": "ʺ",
    "mlrhring": "ʼ",
    "mllhring": "ʻ",
    "szlig": "ß",
    "copy": "©",
    "phono": "℗",
    "reg": "®",
    "deg": "°",
    "pound": "£",
    "euro": "€",
    "flat": "♭",
    "sharp": "♯",
    "plusmn": "±",
    "middot": "·",
    "iexcl": "¡",
    "iquest": "¿",
}
_ACCENTS = {
    "grave": 0x300,
    "acute": 0x301,
    "circ": 0x302,
    "tilde": 0x303,
    "macr": 0x304,
    "breve": 0x306,
    "dot": 0x307,
    "uml": 0x308,
    "diaer": 0x308,
    "hooka": 0x309,
    "ring": 0x30A,
    "dblac": 0x30B,
    "caron": 0x30C,
    "dotb": 0x323,
    "ringb": 0x325,
    "commab": 0x326,
    "cedil": 0x327,
    "ogon": 0x328,
    "under": 0x332,
    "llig": 0xFE20,
    "rlig": 0xFE21,
}
_MNEMONIC = re.compile(r"\{([A-Za-z]{2,10})\}|(.)", re.DOTALL)


def read_mnemonic(text: str) -> Iterator[Read]:
    blocks = (block.strip("\n") for block in re.split(r"\n[ \t]*\n|\n(?==LDR)", text))
    for number, block in enumerate(filter(str.strip, blocks), 1):
        yield Read(number, _record(block), f"{block}\n")


def _record(block: str) -> Record | str:
    leader, fields = "", []
    # A line that does not open a field continues the one before.
    for line in re.split(r"\n(?==)", block.lstrip()):
        found = _FIELD.fullmatch(line.replace("\n", " "))
        if not found:
            return f"the line {quoted(line)} does not begin like `=245  10$a`; mend it"
        tag, content = found[1], found[2] or ""
        if tag in ("LDR", "000"):
            leader = content.replace("\\", " ")
        elif is_control(tag):
            fields.append(Field(tag, data=_plain(content.replace("\\", " "))))
        else:
            indicators, *subfields = content.split("$")
            if len(indicators) > 2:
                subfields.insert(0, f"a{indicators[2:]}")
            pairs = [(each[0], _plain(each[1:])) for each in subfields if each]
            fields.append(data_field(tag, indicators.replace("\\", " "), pairs))
    return record_of(leader, fields)


def _plain(text: str) -> str:
    if "{" not in text:
        return text
    letters, accents = [], ""
    for found in _MNEMONIC.finditer(text):
        name = found[1] or ""
        if name in _ACCENTS:  # As in MARC-8, it comes before its letter.
            accents += chr(_ACCENTS[name])
            continue
        letter = _LETTERS.get(name, found[0])
        if name not in _LETTERS and name[1:] in _ACCENTS:
            letter = name[0] + chr(_ACCENTS[name[1:]])
        letters.append(unicodedata.normalize("NFC", letter + accents))
        accents = ""
    return "".join(letters) + accents


def as_mnemonic(record: Record) -> str:
    lines = [f"=LDR  {record.leader}"]
    for field in record.fields:
        if field.control_field:
            content = (field.data or "").translate(_ESCAPES).replace(" ", "\\")
        else:
            content = (field.indicator1 + field.indicator2).replace(" ", "\\")
            content += "".join(
                f"${code}{text.translate(_ESCAPES)}" for code, text in field.subfields
            )
        lines.append(f"={field.tag}  {content}")
    return "\n".join(lines) + "\n"
