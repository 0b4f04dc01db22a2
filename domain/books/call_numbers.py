"""Shelf order, for Library of Congress and Dewey numbers as people type them.

A key is the number's parts, each led by a mark that says how it compares. Any text gives a key:
what is neither LC nor Dewey files word by word, and its numbers by their value.
"""

import re
import unicodedata

# Nothing comes before something; a year or volume before a work mark or a remark; and those before
# a Cutter number, which makes it another book.
_NUMBER, _REMARK, _LETTERS = "\x01", "\x02", "\x03"
SHORTEST_REMARK = 4
SPINE_COLUMNS = 9

_CLASS = re.compile(
    r"(?<![a-z0-9])([a-z]{1,3})[ .-]?([0-9]+)(?: ?\. ?([0-9]+))?|([0-9]+)(?:\.([0-9]+))?"
)
_DEWEY = re.compile(r"(?<![^ ])[0-9]{3}['′/]?\.[0-9'′/]+")
_DEWEY_MARKS = re.compile("['′/]")
_PART = re.compile(
    r"(?<![a-z])(?P<label>vols?|nos?|pts?|bd|hft|ser|suppl?|copy|cop|v(?=[. ])|[ct](?=\.))"
    r"[. ]*(?P<count>[0-9]+)"
    r"|(?<=[0-9])(?P<mark>[a-z]+)(?![a-z0-9])"
    r"|(?P<letters>[^\W\d_]+)(?P<figures>[0-9]*)"
    r"|(?P<whole>[0-9]+)(?:\.(?P<fraction>[0-9]+))?"
)
_SAME_LABEL = {"vol": "v", "vols": "v", "nos": "no", "pts": "pt", "copy": "c", "cop": "c"}
_ACCENTS = re.compile("[\u0300-\u036f]")
# An LC class, after any prefix. Behind a prefix, one letter and figures with no Cutter number to
# follow are themselves the Cutter number: FIC S26.
_LC = re.compile(
    r"^((?:[^ 0-9]+ )+?(?![A-Z][0-9]+(?: (?!\.?[A-Z][0-9])|$)))??"
    r"([A-Z]{1,3}) ?([0-9]+(?:\.[0-9]+)?)(?= ?\.?[A-Z]| |$)"
)
_CUTTER = re.compile(r"(?<=[0-9])(?=\.?[A-Z][0-9])")


def shelf_key(call_number: str | None) -> str:
    """Dewey numbers come before LC ones, and a prefix such as `J DVD` files as its words."""
    text = " ".join((call_number or "").casefold().split())
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    if _DEWEY_MARKS.search(text):  # Where a Dewey number may be cut short: 530.1/2.
        text = _DEWEY.sub(lambda number: _DEWEY_MARKS.sub("", number[0]), text)
    found = _CLASS.search(text)
    if found is None:
        return _parts(text)
    letters = _LETTERS + found[1] if found[1] else ""
    number = _number(found[2] or found[4], found[3] or found[5])
    # After a Dewey number a word is the author's name, and files among the Cutter numbers.
    rest = _parts(text[found.end() :], remarks=bool(letters) and not found.start())
    return _parts(text[: found.start()]) + letters + number + rest


def spine_lines(call_number: str) -> list[str]:
    """A part to a line, as on a spine or at the left of a card: QC, 793.5, .N4, E93, 2021."""
    spaced = _CUTTER.sub(" ", _LC.sub(r"\1\2 \3 ", call_number, count=1))
    parts = re.findall(r"(?:[a-z]+\.|\.) \S+|\S+", spaced)
    return [line for part in parts for line in _broken(part)]


def _broken(part: str) -> list[str]:
    """One too long for a spine breaks before a point or a stroke: 621, .3815284."""
    return re.split(r"(?<=[^ ])(?=[./][^ ])", part) if len(part) > SPINE_COLUMNS else [part]


def _parts(text: str, *, remarks: bool = False) -> str:
    key = ""
    for label, count, mark, letters, figures, whole, fraction in _PART.findall(text):
        if letters:
            remark = remarks and not figures and len(letters) >= SHORTEST_REMARK
            key += (_REMARK if remark else _LETTERS) + letters + figures  # Figures are decimal.
        elif whole:
            key += _number(whole, fraction)
        elif mark:
            key += _REMARK + mark
        else:
            label = _SAME_LABEL.get(label, label)
            # In music, "no." is part of the work's name, and files with "op." and the rest.
            key += (_LETTERS if label == "no" else _NUMBER + "~") + label + _number(count)
    return key


def _number(whole: str, fraction: str | None = None) -> str:
    digits = whole.lstrip("0")
    return f"{_NUMBER}{len(digits):03}{digits}{(fraction or '').rstrip('0')}"
