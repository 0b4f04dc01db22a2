"""Decoding a file's bytes into text."""

import codecs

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


def text_of(source: InputFile, *, by_line: bool = False) -> str:
    """The text, with every line ending in a line feed."""
    return utf8_of(source, by_line=by_line).decode()


def utf8_of(source: InputFile, *, by_line: bool = False) -> bytes:
    """The text as UTF-8 bytes. A file that needs no conversion is not copied.

    Some lines of a UTF-8 file may be in another encoding. A caller that can refuse those lines
    alone passes `by_line`, and finds them in `source.garbled`.
    """
    data = source.data
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise Unreadable(f"this file is {what}")
    encoding = _marked(data) or source.hints.encoding
    if encoding or not data.isascii():
        text = _decoded(source, encoding) if encoding else _unmarked(source)
        # Files that were joined together have a mark at the start of each.
        data = text.lstrip("\ufeff").replace("\n\ufeff", "\n").encode(errors="replace")
    data = _with_line_feeds(data).rstrip(b"\x1a\x00")
    if (place := data.find(b"\x00")) >= 0:
        raise Unreadable("this is not a text file: it holds a zero byte", _line_at(data, place))
    if not by_line:
        refuse_garbled(source)
    return data


def refuse_garbled(source: InputFile) -> None:
    """For a form of file that cannot do without any of its lines."""
    if source.garbled:
        raise Unreadable(why_garbled(), min(source.garbled))


def why_garbled() -> str:
    return (
        "the file is partly UTF-8, but this line is not; type its accents again and save it as "
        f"UTF-8, or name the {wording.option('encoding')} of such lines"
    )


def _with_line_feeds(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(source: InputFile, encoding: str) -> str:
    from stackroom.formats.reading import code_pages

    data = source.data
    if code_pages.is_single_byte(encoding) and code_pages.has_utf8(data, encoding):
        return _mixed(source, encoding)
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        named = source.hints.encoding
        if data.startswith(codecs.BOM_UTF8) and named and code_pages.is_single_byte(named):
            return _mixed(source, named)
        if codecs.lookup(encoding).name == "utf-8" and _is_mostly_utf8(data):
            return _with_garbled_lines(source)
        raise Unreadable(
            f"this is not {encoding} text; save the file as UTF-8, "
            f"or name its {wording.option('encoding')}",
            _line_at(data, getattr(error, "start", 0)),
        ) from None


def _mixed(source: InputFile, encoding: str) -> str:
    from stackroom.formats.reading.code_pages import decoded_with_utf8

    source.warn(f"some or all of it is UTF-8, so only the rest was read as {encoding}")
    return decoded_with_utf8(source.data, encoding)


def _unmarked(source: InputFile) -> str:
    data = source.data
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
    from stackroom.formats.reading import code_pages

    if _is_mostly_utf8(data):
        return _with_garbled_lines(source)
    text = data.decode("cp1252", errors="replace")
    words = code_pages.accented_words(text)
    if (odd := code_pages.not_western(words)) or "\ufffd" in text:
        raise Unreadable(
            f"this file is not UTF-8, and as Windows-1252 it would read {odd or words[0]!r}; "
            "save it as UTF-8, or name its code page, as in "
            + wording.option("encoding", code_pages.likeliest(data)),
            line,
        )
    source.warn(
        f"it is not UTF-8 and was read as Windows-1252, which gives {', '.join(words[:3])}; "
        f"if that is misspelt, name its {wording.option('encoding')}"
    )
    return _mixed(source, "cp1252") if code_pages.has_utf8(data, "cp1252") else text


def _is_mostly_utf8(data: bytes) -> bool:
    salvaged = data.decode(errors="replace")
    return len(salvaged) - len(salvaged.encode("ascii", "ignore")) >= 2 * salvaged.count("\ufffd")


def _with_garbled_lines(source: InputFile) -> str:
    """Those lines are read as Western European, only so that they can be shown and mended."""
    from stackroom.formats.reading.code_pages import decoded_with_utf8

    for number, line in enumerate(_with_line_feeds(source.data).split(b"\n"), 1):
        try:
            line.decode()
        except UnicodeDecodeError:
            source.garbled.add(number)
    return decoded_with_utf8(source.data, "cp1252")


def _line_at(data: bytes, place: int) -> int:
    return data.count(b"\n", 0, place) + 1
