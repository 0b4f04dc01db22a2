"""What a MARC record says of a book, in the fields that the library keeps."""

import re
from collections.abc import Iterable, Sequence

from pymarc import Field, Record

from stackroom.domain.books.isbn import is_isbn
from stackroom.domain.books.stored_marc import tidy
from stackroom.formats.reading.imports.entries import Values

MAIN_ENTRIES, ADDED_ENTRIES = ("100", "110", "111"), ("700", "710", "711")
ADDED_TITLES = ("246", "730", "740")
SUBJECT_TAGS = ("600", "610", "611", "630", "650", "651")
SERIES_TAGS = ("440", "800", "810", "811", "830")
NOTES = ("500", "502", "504")
CALL_NUMBERS = ("090", "092", "099", "050", "082", "086")
NO_TITLE = "[No title]"

_LOCAL_CALL_NUMBERS = ("090", "092", "099")
# What the Library of Congress puts in 050 for a book that it has not classified.
_NO_CALL_NUMBER = re.compile(r"IN PROCESS|NOT IN LC|CPB Box|UNCLASSED|ISSN RECORD|MLC[SMLF]", re.I)
_YEAR = re.compile(r"(?<![0-9])((?:1[0-9]|20)[0-9]{2})(?![0-9])")
_CORRECTED_YEAR = re.compile(rf"[0-9] *\[(?:i\.e\.,? *)?{_YEAR.pattern}")
_OTHER_CALENDAR = 500  # The Islamic and Persian years are about 600 behind.
_MATERIALS = {"c": "score", "d": "score", "e": "map", "f": "map", "g": "video", "i": "audio"}
_MATERIALS |= {"j": "audio", "k": "picture", "m": "computer-file", "t": "manuscript"}
# A closing stop is punctuation unless it ends an initial, an abbreviation or an ellipsis.
_SHORT_FORMS = (
    "ed|eds|etc|Inc|Co|Ltd|Jr|Sr|Dept|al|Bros|Corp|Aufl|rev|pp|vol|vols|cent|Pub|Off|"
    "Calif|Mass|Conn|Ill|Md|Va|Pa|Ky|Fla|Eng|Mich|Wis"
)
_ABBREVIATED = re.compile(rf"(?:(?<![\w'’-])[^\W\d][\u0300-\u036f]?|\.|\b(?:{_SHORT_FORMS}))\.$")
_ABBREVIATIONS = frozenset(_SHORT_FORMS.split("|"))
_LONGEST_ABBREVIATION = len("Calif.")


class Tagged:
    """A record's fields by tag."""

    def __init__(self, record: Record) -> None:
        self.leader = str(record.leader)
        self._fields = [*record.fields]
        self._by_tag: dict[str, list[Field]] = {}
        for field in record.fields:
            self._by_tag.setdefault(field.tag, []).append(field)

    def all(self, tag: str) -> Sequence[Field]:
        return self._by_tag.get(tag, ())

    def among(self, tags: Iterable[str]) -> Sequence[Field]:
        """Those with any of these tags, in the record's order."""
        if len(held := self._by_tag.keys() & tags) > 1:
            return [field for field in self._fields if field.tag in held]
        return self._by_tag[held.pop()] if held else ()

    def first(self, tags: Iterable[str], codes: str) -> str | None:
        """The first of these tags that has any of these subfields, as `words`."""
        for tag in tags:
            for field in self._by_tag.get(tag, ()):
                if text := words(field, codes):
                    return text
        return None

    def control(self, tag: str) -> str:
        fields = self._by_tag.get(tag)
        return (fields[0].data or "") if fields else ""


def trimmed(text: str) -> str:
    """Without the punctuation that leads on to the next subfield."""
    text = tidy(text).rstrip(" /:;,=")
    if not text.endswith("."):
        return text
    last = text[:-1].rpartition(" ")[2]
    if len(last) > 1 and last.isalnum():  # Most are, and need no pattern.
        return text if last in _ABBREVIATIONS else text[:-1]
    is_kept = _ABBREVIATED.search(text, len(text) - _LONGEST_ABBREVIATION)
    return text if is_kept else text[:-1].rstrip()


def words(field: Field, codes: str) -> str:
    return trimmed(" ".join(field.get_subfields(*codes)))


def title_of(tagged: Tagged) -> str | None:
    for field in tagged.all("245"):
        # The medium is left out, but not the punctuation that follows it.
        parts = [
            text.rpartition("]")[2] if code == "h" and "]" in text else text
            for code, text in field.subfields
            if code in "abfknp" or (code == "h" and "]" in text)
        ]
        if title := trimmed(" ".join(parts).replace(" . ", ". ").removesuffix(" .")):
            return title
    return tagged.first(("222", "240", "130", "246", "740"), "abnp")


def control_number(tagged: Tagged) -> str | None:
    number, system = tidy(tagged.control("001")), tidy(tagged.control("003"))
    if number:
        return f"({system}){number}" if system else number
    return tagged.first(["035"], "a")


def imprint(tagged: Tagged) -> Field | None:
    if fields := tagged.all("260"):
        return fields[0]
    published = [field for field in tagged.all("264") if field.indicator2 == "1"]
    return next(iter(published or tagged.all("264")), None)


def first_of(field: Field | None, code: str) -> str | None:
    return trimmed(field.get(code) or "") or None if field else None


def describe(tagged: Tagged) -> Values:
    """Every field of a description, with None for those that the record lacks."""
    isbns = _isbns(tagged)
    published, series = imprint(tagged), _series(tagged)
    author = tagged.first(MAIN_ENTRIES, "abcdnq")
    others = _each(tagged, ADDED_ENTRIES, "abcdnq", (*MAIN_ENTRIES, *ADDED_ENTRIES))
    skipped = titles[0].indicator2 if (titles := tagged.all("245")) else ""
    return {
        "title": title_of(tagged) or NO_TITLE,
        "non_filing": int(skipped) if skipped and skipped in "123456789" else None,
        "author": author,
        "responsibility": tagged.first(["245"], "c"),
        "edition": tagged.first(["250"], "a"),
        "place": first_of(published, "a"),
        "publisher": first_of(published, "b"),
        "year": _year(tagged, first_of(published, "c")),
        "pages": tagged.first(["300"], "a"),
        "isbn": next(iter(isbns), None),
        "other_isbns": isbns[1:],
        "lccn": tagged.first(["010"], "a"),
        "added_authors": [name for name in others if name != author],
        "added_titles": _each(tagged, ADDED_TITLES, "abnp", ("245", *ADDED_TITLES)),
        "subjects": _distinct(map(subject_of, subject_fields(tagged))),
        "series": [heading for heading, _ in series],
        "series_numbering": [numbering for _, numbering in series],
        "notes": _distinct(map(_note, tagged.among(NOTES))),
        "control_number": control_number(tagged),
    }


def implied_copy(tagged: Tagged) -> Values:
    """What the record says that the library keeps with each copy."""
    implied = {}
    if call_number := _first_call_number(tagged):
        implied["call_number"] = call_number
    if material := "serial" if tagged.leader[6:8] == "as" else _MATERIALS.get(tagged.leader[6]):
        implied["material"] = material
    return implied


def _note(field: Field) -> str:
    return tidy(" ".join(field.get_subfields(*"abcd")))


def _first_call_number(tagged: Tagged) -> str | None:
    for tag in CALL_NUMBERS:
        for field in tagged.all(tag):
            if text := _call_number(field):
                return text
    return next((tidy(" ".join(f.get_subfields(*"khim"))) for f in tagged.all("852")), None)


def _call_number(field: Field) -> str:
    """In a local field each $a is a line of the label. In others a second $a is an alternative."""
    parts: list[str] = []
    codes = "abef" if field.tag in _LOCAL_CALL_NUMBERS else "ab"
    for code, part in field.subfields:
        if code == "a" and parts and field.tag not in _LOCAL_CALL_NUMBERS:
            continue
        parts += [part] if code in codes else []
    text = tidy(" ".join(parts))
    if field.tag == "050" and _NO_CALL_NUMBER.match(text):
        return ""
    return re.sub("[/']", "", text) if field.tag == "082" else text


def _isbns(tagged: Tagged) -> list[str]:
    if not (fields := tagged.all("020")):
        return []
    given = (text for field in fields for text in field.get_subfields("a"))
    found = _distinct(x[0] for text in given if (x := re.search("[0-9][0-9Xx-]+", text)))
    return sorted(found, key=lambda isbn: not is_isbn(isbn))


def _year(tagged: Tagged, printed: str | None) -> int | None:
    """A year of another calendar is followed by ours in brackets, which the 008 has too."""
    fixed = tagged.control("008")
    if printed and "[" in printed and (corrected := _CORRECTED_YEAR.search(printed)):
        return int(corrected[1])
    years = _YEAR.findall(printed or "")
    # With a questionable date, the 008 has only the earliest year that is possible.
    coded = [] if fixed[6:7] == "q" else _YEAR.findall(fixed[7:11])
    if years and coded and int(years[0]) < int(coded[0]) - _OTHER_CALENDAR:
        return int(coded[0])
    return next(map(int, (*years, *coded)), None)


def subject_fields(tagged: Tagged) -> Sequence[Field]:
    """An English record with Library of Congress headings repeats them from other thesauri."""
    fields = tagged.among(SUBJECT_TAGS)
    thesauri = [field.indicator2 for field in fields]
    if "0" not in thesauri or set(thesauri) == {"0"}:
        return fields
    if tagged.first(["040"], "b") not in (None, "eng"):
        return fields
    return [f for f in fields if f.indicator2 not in "67" or f.get("2") == "local"]


def _each(tagged: Tagged, tags: tuple[str, ...], codes: str, linked: tuple[str, ...]) -> list[str]:
    """With the forms in other scripts, so that a search in those finds the book."""
    fields = [*tagged.among(tags)]
    for field in tagged.all("880"):
        if (field.get("6") or "").startswith(linked):
            fields.append(field)
    return _distinct([words(field, codes) for field in fields]) if fields else []


def subject_of(field: Field) -> str:
    parts = [""]
    for code, text in field.subfields:
        if code in "vxyz":
            parts.append(text)
        elif code.isalpha() and code != "e":
            parts[-1] += f" {text}"
    return "--".join(filter(None, map(trimmed, parts)))


def series_fields(tagged: Tagged) -> list[Field]:
    """As traced; a statement that is not traced stands for itself."""
    traced = tagged.among(SERIES_TAGS)
    stated = [field for field in tagged.all("490") if field.indicator1 != "1" or not traced]
    return [*traced, *stated]


def _series(tagged: Tagged) -> list[tuple[str, str]]:
    pairs = [(words(field, "abcdnpqt"), words(field, "v")) for field in series_fields(tagged)]
    return [pair for pair in dict.fromkeys(pairs) if pair[0]]


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))
