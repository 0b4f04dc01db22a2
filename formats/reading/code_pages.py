"""Judging text that is not Unicode: whether it is Western European, and what else it could be."""

import codecs
import re

from stackroom.formats.reading.western_spelling import of_another_language

_SAMPLE = 200_000
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
_ACCENTED_WORD = re.compile(r"[A-Za-z]{0,30}[^\x00-\x7f][A-Za-z\x80-\U0010ffff]{0,30}")
_LOWER, _UPPER = "a-zß-öø-ÿšœž", "A-ZÀ-ÖØ-ÞŠŒŽŸ"
# What other alphabets look like when read as Western European: runs of accented letters or of
# signs, and capitals or signs inside words.
_GARBLED = re.compile(
    rf"[À-ÿ]{{4}}|^[À-ÿ]{{2,3}}$|[a-z][À-ÞŠŒŽŸ]|[^\x00-\x7f]Ÿ|Ÿ[a-z]|[\ufffd¤¦¨¬¯¸ƒˆ˜‡]"
    rf"|[{_LOWER}{_UPPER}][‚„†‰‹›¡-©±-³µ¶¹¼-¿×÷][{_LOWER}]|[a-z][‚¹¿]$|^[£¥¯][a-zà-ÿ]"
    r"|[¢-ª°-º¼-¾×÷][¢-ª°-º¼-¾À-ÿ]|[À-ÿ][¡-¥§°±´-º¼-¿]|[a-z]º[a-z]|^[ºª][a-z]{2}"
)
# Central European, Baltic and Turkish letters share their bytes with Western ones, but then turn
# up where no Western language puts them: Czech ě reads as ì, and Turkish ş as þ.
_MISPLACED = re.compile(
    r"[ðþý]|[ìù][a-zß-ÿ]|[ae]è|è[aeiouáíéè]|^è[a-z]{2}[aiouy]|õ(?!e)|ã(?![oe]|s?\b)|i[æ]\b"
    r"|ø[áéíìùè]|[áéíìùè].*[øæ]|[øæ].*[áíìùè]|ç[b-df-np-tv-z]|[áíóöü].*û|û.*[áíóöü]|ñ(?![aeiouáéíóú])"
    r"|è[jk]|èn[aiy]\b|[b-df-np-tv-z]ï|[âîû]ï|û[a-z]a\b|[a-z]{2}[dgiktu]ø\b|[a-z]”[a-z]|[a-z]¡$"
)
# These are the same in the code pages that are mistaken for one another, so they prove nothing.
_SHARED = re.compile(r"[a-záéíóúäöüßšž‘’“”„–—…«»€©®°\xa0]*")
_USUAL = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp850")
_USUAL_ELSEWHERE = ("mac_roman", "cp932", "gb18030", "big5", "cp949")


def accented_words(text: str) -> list[str]:
    """The different words with a character outside ASCII, from the first such word on."""
    first = re.search(r"[^\x00-\x7f]", text)
    start = max(0, first.start() - 30) if first else len(text)
    return list(dict.fromkeys(_ACCENTED_WORD.findall(text[start : start + _SAMPLE])))


def not_western(words: list[str]) -> str | None:
    """A word which shows that the text is not Windows-1252, if enough of them do."""
    odd = [word for word in words if _GARBLED.search(word) or _MISPLACED.search(word.lower())]
    telling = {*odd, *(word for word in words if not _SHARED.fullmatch(word.lower()))}
    return odd[0] if len(odd) * 10 > len(telling) else of_another_language(words)


def likeliest(data: bytes) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(data[:_SAMPLE], cp_isolation=[*_USUAL, *_USUAL_ELSEWHERE]).best()
    return best.encoding if best else "cp1250"


def is_single_byte(encoding: str) -> bool:
    return bool(re.match(r"cp125|cp8|cp437|iso8859|latin|mac-|koi8", codecs.lookup(encoding).name))


def has_utf8(data: bytes, encoding: str) -> bool:
    """Whether some characters are plainly UTF-8, as `Ã©` is, in a file of this code page."""
    for found in _HIGH_BYTES.finditer(data):
        run = found[0]
        is_likely = run[0] in b"\xc3\xc4\xc5\xe2" or len(run) > 3
        if is_likely and _as_utf8(run) and not run.decode(encoding, "replace").isalpha():
            return True
    return False


def decoded_with_utf8(data: bytes, encoding: str) -> str:
    """Read what is valid UTF-8 as that, and the rest in the code page."""

    def recoded(found: re.Match[bytes]) -> bytes:
        return found[0] if _as_utf8(found[0]) else found[0].decode(encoding, "replace").encode()

    return _HIGH_BYTES.sub(recoded, data).decode()


def _as_utf8(run: bytes) -> str | None:
    try:
        return run.decode()
    except UnicodeDecodeError:
        return None
