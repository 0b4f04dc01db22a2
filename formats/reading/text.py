"""Decoding a file's bytes into text."""

import codecs
import re

from stackroom.domain.core import wording
from stackroom.formats.reading.input_file import InputFile, Unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as .xlsx or CSV",
    b"%PDF": "a PDF; save the data as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
}
_SAMPLE = 200_000
_ACCENTED_WORD = re.compile(r"[A-Za-z]{0,30}[^\x00-\x7f][A-Za-z\x80-\U0010ffff]{0,30}")
_LOWER, _UPPER = "a-zß-öø-ÿšœž", "A-ZÀ-ÖØ-ÞŠŒŽŸ"
# What other code pages look like when read as Western European: runs of accented letters,
# capitals or signs inside words, and letters that few Western words have.
_NOT_WESTERN = re.compile(
    rf"[À-ÿ]{{4}}|^[À-ÿ]{{3}}$|[a-z][À-ÞŠŒŽŸ]|[^\x00-\x7f]Ÿ|Ÿ[a-z]|[\ufffd¤¦¨¬¯¸ƒˆ˜‡]"
    rf"|[{_LOWER}{_UPPER}][‚„†‰‹›¡-©±-³µ¶¹¼-¿×÷][{_LOWER}]|[a-z][‚¹³¿]$|^[£¥¯][a-zà-ÿ]"
)


def text_of(source: InputFile) -> str:
    """The text, with every line ending in a line feed."""
    return utf8_of(source).decode()


def utf8_of(source: InputFile) -> bytes:
    """The text as UTF-8 bytes. A file that needs no conversion is not copied."""
    data = source.data
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise Unreadable(f"this file is {what}")
    encoding = _marked(data) or source.hints.encoding
    if encoding or not data.isascii():
        text = _decoded(data, encoding) if encoding else _unmarked(source)
        # Files that were joined together have a mark at the start of each.
        data = text.lstrip("\ufeff").replace("\n\ufeff", "\n").encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a\x00")
    if (place := data.find(b"\x00")) >= 0:
        raise Unreadable("this is not a text file: it holds a zero byte", _line_at(data, place))
    return data


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        raise Unreadable(
            f"this is not {encoding} text; save the file as UTF-8, "
            f"or name its {wording.option('encoding')}",
            _line_at(data, getattr(error, "start", 0)),
        ) from None


def _unmarked(source: InputFile) -> str:
    data = source.data
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line, first = _line_at(data, error.start), max(0, error.start - 30)
    salvaged = data.decode(errors="replace")
    faults = salvaged.count("\ufffd")
    if len(salvaged) - len(salvaged.encode("ascii", "ignore")) >= 2 * faults:
        raise Unreadable(
            "the file is partly UTF-8, but this line is not; type its accents again and save it "
            f"as UTF-8, or name the file's {wording.option('encoding')}",
            line,
        )
    text = data.decode("cp1252", errors="replace")
    words = list(dict.fromkeys(_ACCENTED_WORD.findall(text[first : first + _SAMPLE])))
    odd = [word for word in words if _NOT_WESTERN.search(word)]
    if "\ufffd" in text or len(odd) * 10 > len(words):
        raise Unreadable(
            f"this file is not UTF-8, and as Windows-1252 it would read {(odd or words)[0]!r}; "
            f"save it as UTF-8, or name its code page, as in "
            + wording.option("encoding", _likeliest(data)),
            line,
        )
    source.warn(
        f"it is not UTF-8 and was read as Windows-1252, which gives {', '.join(words[:3])}; "
        f"if that is misspelt, name its {wording.option('encoding')}"
    )
    return text


def _likeliest(data: bytes) -> str:
    from charset_normalizer import from_bytes

    usual = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp850", "mac_roman"]
    usual += ["cp932", "gb18030", "big5", "cp949"]
    best = from_bytes(data[:_SAMPLE], cp_isolation=usual).best()
    return best.encoding if best else "cp1250"


def _line_at(data: bytes, place: int) -> int:
    return data.count(b"\n", 0, place) + 1
