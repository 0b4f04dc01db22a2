"""Shelf order, for Library of Congress and Dewey numbers as people type them.

A key is the number's parts, each led by a mark that says how it compares. Any text gives a key:
what is neither LC nor Dewey files word by word, and its numbers by their value.
"""

import re
import unicodedata

# Nothing comes before something, a year or volume before a Cutter number or word.
_NUMBER, _LETTERS = "\x01", "\x02"

_CLASS = re.compile(
    r"(?<![a-z0-9])([a-z]{1,3}) ?([0-9]+)(?: ?\. ?([0-9]+))?|([0-9]+)(?:\.([0-9]+))?"
)
_DEWEY_MARKS = re.compile(r"(?<=[0-9.])['′/](?=[0-9.])")
_DEWEY = re.compile(r"(?:^|[ ])[0-9]{3}[.'′/]")
_PART = re.compile(
    r"(?<![a-z])(?P<label>vols?|no|nos|pts?|bd|hft|ser|suppl?|copy|cop|ed|v(?=[. ])|[ct](?=\.))"
    r"[. ]*(?P<count>[0-9]+)"
    r"|(?P<cutter>[^\W\d_]+)(?P<figures>[0-9]*)"
    r"|(?P<whole>[0-9]+)(?:\.(?P<fraction>[0-9]+))?"
)
_SAME_LABEL = {"vol": "v", "vols": "v", "nos": "no", "pts": "pt", "copy": "c", "cop": "c"}
_ACCENTS = re.compile("[\u0300-\u036f]")


def shelf_key(call_number: str | None) -> str:
    """Dewey numbers come before LC ones, and a prefix such as `J DVD` files as its words."""
    text = (call_number or "").casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    text = " ".join(text.split())
    if _DEWEY.search(text):
        text = _DEWEY_MARKS.sub("", text)
    found = _CLASS.search(text)
    if found is None:
        return _parts(text)
    letters = _LETTERS + found[1] if found[1] else ""
    number = _number(found[2] or found[4], found[3] or found[5])
    return _parts(text[: found.start()]) + letters + number + _parts(text[found.end() :])


def _parts(text: str) -> str:
    return "".join(map(_part, _PART.finditer(text)))


def _part(part: re.Match[str]) -> str:
    if label := part["label"]:
        # A volume belongs with its book, before any book that has a further Cutter number.
        return f"{_NUMBER}~{_SAME_LABEL.get(label, label)}{_number(part['count'])}"
    if part["cutter"]:
        return _LETTERS + part["cutter"] + part["figures"]  # Decimal figures compare as text.
    return _number(part["whole"], part["fraction"])


def _number(whole: str, fraction: str | None = None) -> str:
    digits = whole.lstrip("0")
    return f"{_NUMBER}{len(digits):03}{digits}{(fraction or '').rstrip('0')}"
