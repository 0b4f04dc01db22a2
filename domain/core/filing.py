"""The order in which codes, names and titles are filed."""

import re
import unicodedata

from stackroom.domain.core.registers import Record

_DIGITS = re.compile(r"[0-9][0-9]*")  # Written so, `re` skips quickly to the first digit.
_ARTICLE = re.compile(r"[\W_]*(?:the|an?) +(?=.*\w)", re.IGNORECASE)
# Apostrophes, the ayn and soft sign of romanizations, accents, and Hebrew and Arabic vowel points.
_DROPPED = (
    "['‘’\u00ad\u02b9-\u02bf\u0300-\u036f\ufe20-\ufe2f\u200b-\u200f\u202a-\u202e"
    "\u0591-\u05bd\u05bf-\u05c7\u0640\u064b-\u065f]"
)
# Letters that Unicode does not take apart, filed as the ALA rules have them.
_SPELLED = str.maketrans(
    {"æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "đ": "d", "ø": "o", "ł": "l", "ı": "i"}
    | {"ħ": "h", "ŧ": "t", "ŋ": "n", "ə": "e"}
)
_ASCII = bytes(c if chr(c).isalnum() else 32 for c in range(256)).lower()


class _Spacing(dict[int, int | str]):
    """Turns all but letters, digits and the vowel signs of Indic scripts and Thai into spaces."""

    def __missing__(self, code: int) -> int:
        kept = self[code] = code if unicodedata.category(chr(code))[0] in "LMN" else 32
        return kept


_SPACING = _Spacing(_SPELLED)


def words(text: str) -> list[str]:
    """The words of a text, without case, accents or punctuation."""
    return spaced_words(text).split()


def spaced_words(text: str) -> str:
    """As `words`, in one text with any number of spaces around each."""
    if not text.isascii():
        text = re.sub(_DROPPED, "", unicodedata.normalize("NFKD", text).casefold())
        if not text.isascii():
            return text.translate(_SPACING)
    return text.encode().translate(_ASCII, b"'").decode()


def natural(code: str) -> str:
    """A sort key under which 2 comes before 10."""
    if code.isascii() and code.isdigit():  # As most codes are. This is the same key, made sooner.
        digits = code.lstrip("0")
        return f"{len(digits):03}{digits}\0{code}"
    return _DIGITS.sub(_padded, code.casefold()) + "\0" + code


def by_code(record: Record) -> str:
    return natural(record.code)


def name_key(name: str) -> str:
    """A sort key, word by word, blind to case, accents and punctuation."""
    return _DIGITS.sub(_padded, " ".join(words(name)))


def title_key(title: str, non_filing: int | None = None) -> str:
    """As `name_key`, and blind to a leading article: MARC's count of it, else A, An or The."""
    if non_filing is not None:
        spelled_out = unicodedata.normalize("NFD", title)  # MARC counts an accent as a character.
        cut = spelled_out[max(non_filing - 1, 0) : non_filing + 1]
        miscounted = non_filing > 0 and cut.isascii() and cut.isalpha()
        if not miscounted and (key := name_key(spelled_out[non_filing:])):
            return key
    return name_key(title[found.end() :] if (found := _ARTICLE.match(title)) else title)


def _padded(number: re.Match[str]) -> str:
    digits = number[0].lstrip("0")
    return f"{len(digits):03}{digits}"
