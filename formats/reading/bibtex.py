"""BibTeX and BibLaTeX files, as a table of books."""

import re
import unicodedata
from collections.abc import Iterator

from stackroom.formats.reading.citations import Citation, as_table, list_cell
from stackroom.formats.reading.table import InputTable

_ENTRY = re.compile(r"(?:^|(?<=\}))[ \t]*@([A-Za-z]+)\s*[{(]", re.MULTILINE)
_NAME = re.compile(r"(?:[\s,]|%[^\n]*)*+([\w:.+-]+)\s*=\s*")
_BARE = re.compile(r"[\w:.+/-]+")
_JOIN = re.compile(r"\s*#\s*")
_END = re.compile(r"(?:[\s,]|%[^\n]*)*+[})]")
_MARKS = re.compile(r'\\.|[{}"]', re.DOTALL)
_LONGEST_VALUE = 100_000  # Abbreviations may be made of one another, and so grow without end.
_PARTS = {"article", "inbook", "incollection", "inproceedings", "conference"}

_ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdck",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        strict=True,
    )
)
_ACCENTED = re.compile(r"""\\([`'^~=."]|[urHvdck](?![A-Za-z]))\s*\{?\s*(\\[ij]\b|[^\W\d])""")
_SYMBOLS = {"ss": "ß", "o": "ø", "O": "Ø", "l": "ł", "L": "Ł", "ae": "æ", "AE": "Æ", "oe": "œ"}
_SYMBOLS |= {"OE": "Œ", "aa": "å", "AA": "Å", "i": "ı", "TeX": "TeX", "LaTeX": "LaTeX"}
_SYMBOLS |= {"textendash": "–", "textemdash": "—", "ldots": "…", "dots": "…", "textbar": "|"}
_SYMBOLS |= {"textquoteright": "’", "textquotesingle": "'", "textless": "<", "textgreater": ">"}
_STYLES = re.compile(r"text[a-z]{2}|text(sub|super)script|math[a-z]+|emph|em|it|bf|rm|sc|url|mbox")
_MARKUP = re.compile(r"\\([A-Za-z]+) ?|\\(.)|---?|``|''|[{}$~]", re.DOTALL)
_SIGNS = {"--": "–", "---": "—", "``": "“", "''": "”", "~": " "}


def is_bibtex(text: str) -> bool:
    first = _ENTRY.search(text[:20_000])
    return bool(first and re.search(r"[\w}\"],\s*\w+\s*=\s*[{\"\w]", text[first.end() :][:20_000]))


def read_bibtex(text: str) -> InputTable:
    return as_table(_references(text))


def _references(text: str) -> Iterator[Citation]:
    """An entry ends where the next begins, so a brace that is left open spoils no other."""
    starts = list(_ENTRY.finditer(text))
    abbreviations: dict[str, str] = {}
    line, counted, previous = 1, 0, 0
    for start, end in zip(starts, [*(each.start() for each in starts[1:]), len(text)], strict=True):
        line, counted = line + text.count("\n", counted, start.start()), start.start()
        kind, body = start[1].lower(), text[start.end() : end]
        if kind == "string":
            abbreviations |= _fields(body, abbreviations)[0]
        elif kind not in ("comment", "preamble"):
            previous = max(line, previous + 1)  # Entries that share a line still need a place each.
            fields, is_whole = _fields(body.partition(",")[2], abbreviations)
            reference = _reference(previous, kind, fields)
            if not is_whole:
                reference.fault = "in the entry that starts here a brace or a quotation is missing"
            yield reference


def _fields(body: str, abbreviations: dict[str, str]) -> tuple[dict[str, str], bool]:
    """The fields that could be read, and whether the entry closes after them."""
    fields, place = dict[str, str](), 0
    while named := _NAME.match(body, place):
        value, place = "", named.end()
        while True:
            if bare := _BARE.match(body, place):
                piece, place = abbreviations.get(bare[0].lower(), bare[0]), bare.end()
            elif end := _closing(body, place):
                piece, place = body[place + 1 : end - 1], end
            else:
                return fields, False
            value = (value + piece)[:_LONGEST_VALUE]
            if not (joined := _JOIN.match(body, place)):
                break
            place = joined.end()
        fields[named[1].lower()] = value
    return fields, _END.match(body, place) is not None


def _closing(body: str, start: int) -> int | None:
    """The place after the brace or quotation mark that closes the one at `start`."""
    opening = body[start : start + 1]
    if opening not in ("{", '"'):
        return None
    depth = 0
    for mark in _MARKS.finditer(body, start + 1):
        if depth == 0 and mark[0] == ("}" if opening == "{" else '"'):
            return mark.end()
        depth += (mark[0] == "{") - (mark[0] == "}")
    return None


def _reference(line: int, kind: str, given: dict[str, str]) -> Citation:
    def first(*names: str) -> str:
        return next((plain(given[name]) for name in names if given.get(name)), "")

    doi = given.get("doi") and f"https://doi.org/{given['doi']}"
    link = re.sub(r"\\url\b|[\\{}\s]", "", given.get("url") or doi or "")
    fields: dict[str, str | None] = {
        "title": ": ".join(filter(None, (first("title"), first("subtitle")))),
        "year": first("year", "date"),
        "publisher": first("publisher", "institution", "school", "organization"),
        "place": first("address", "location"),
        "edition": first("edition"),
        "language": first("language"),
        "summary": first("abstract"),
        "links": list_cell([link] if link else []),
    }
    reference = Citation(
        line=line,
        fields=fields,
        authors=_names(given.get("author", "")),
        editors=[] if kind in _PARTS else _names(given.get("editor", "")),
        subjects=[each for each in re.split(r"\s*[,;]\s*", first("keywords")) if each],
        notes=list(filter(None, [first("note")])),
    )
    if kind in _PARTS:
        source = first("journal", "journaltitle", "booktitle")
        reference.note_source(source, first("volume"), first("number"), first("pages"))
    else:
        fields |= {"isbn": first("isbn"), "pages": first("pagetotal", "pages")}
        if series := first("series"):
            fields |= {"series": list_cell([series]), "series_numbering": first("number", "volume")}
        else:
            fields["volume"] = first("volume")
    return reference


def _names(text: str) -> list[str]:
    """Each surname first. What is in braces, such as the name of a body, is one word."""
    names: list[list[str]] = [[]]
    depth = 0
    for word in text.split():
        if depth:
            names[-1][-1] += f" {word}"
        elif word.lower() == "and":
            names.append([])
        else:
            names[-1].append(word)
        depth += word.count("{") - word.count("}")
    return [
        _surname_first(list(map(plain, name))) for name in names if name not in ([], ["others"])
    ]


def _surname_first(words: list[str]) -> str:
    if len(words) == 1 or any("," in word for word in words):
        return " ".join(words)
    # A surname begins at a word in lower case, as in van Example, or else is the last word.
    start = next((at for at, word in enumerate(words) if at and word[:1].islower()), -1)
    return f"{' '.join(words[start:])}, {' '.join(words[:start])}"


def plain(text: str) -> str:
    """TeX as ordinary text. A command that is not known is left as it was written."""
    text = _ACCENTED.sub(lambda found: found[2][-1] + _ACCENTS[found[1]], text)
    return unicodedata.normalize("NFC", " ".join(_MARKUP.sub(_unmarked, text).split()))


def _unmarked(found: re.Match[str]) -> str:
    command, escaped = found.groups()
    if escaped:
        return {"-": "", "/": "", "\\": " ", ",": " "}.get(escaped, escaped)
    if not command:
        return _SIGNS.get(found[0], "")
    if _STYLES.fullmatch(command):
        return ""
    return _SYMBOLS.get(command) or _greek(command) or f"\\{command} "


def _greek(name: str) -> str | None:
    size = "CAPITAL" if name[0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {name.upper().replace('MBDA', 'MDA')}")
    except KeyError:
        return None
