"""The order in which codes, names and titles are filed."""

import re
import unicodedata

_DIGITS = re.compile(r"[0-9]+")
_ARTICLE = re.compile(r"(?:the|an?) (?=.)")
_DROPPED = re.compile(r"['’\u0300-\u036f]")
_SEPARATORS = re.compile(r"[\W_]+")


def natural(code: str) -> str:
    """A sort key under which 2 comes before 10."""
    return _DIGITS.sub(_padded, code.casefold()) + "\0" + code


def name_key(name: str) -> str:
    """A sort key blind to case, accents and punctuation."""
    plain = _DROPPED.sub("", unicodedata.normalize("NFKD", name.casefold()))
    return _DIGITS.sub(_padded, _SEPARATORS.sub(" ", plain).strip())


def title_key(title: str) -> str:
    """As `name_key`, and blind to a leading article."""
    key = name_key(title)
    return key[found.end() :] if (found := _ARTICLE.match(key)) else key


def _padded(number: re.Match[str]) -> str:
    digits = number[0].lstrip("0")
    return f"{len(digits):03}{digits}"
