"""The stems of words, by the Snowball stemmers."""

import re
import unicodedata

import Stemmer

# By MARC's language code. A record in any other language, or in none, is stemmed as English.
_LANGUAGES = {
    "arm": "armenian", "baq": "basque", "cat": "catalan", "cze": "czech", "dan": "danish",
    "dut": "dutch", "epo": "esperanto", "est": "estonian", "fin": "finnish", "fre": "french",
    "ger": "german", "gle": "irish", "gre": "greek", "hin": "hindi", "hrv": "serbian",
    "hun": "hungarian", "ind": "indonesian", "ita": "italian", "lit": "lithuanian",
    "nep": "nepali", "nno": "norwegian", "nob": "norwegian", "nor": "norwegian",
    "per": "persian", "pol": "polish", "por": "portuguese", "rum": "romanian", "rus": "russian",
    "spa": "spanish", "srp": "serbian", "swe": "swedish", "tam": "tamil", "tur": "turkish",
    "yid": "yiddish",
}  # fmt: skip
ENGLISH = "english"
_SCRIPTS = {"ARABIC": "arabic", "CYRILLIC": "russian", "DEVANAGARI": "hindi", "GREEK": "greek"}
_AVAILABLE = frozenset(Stemmer.algorithms())
# Tokens have lost the mark on й, which the Russian stemmer needs in order to know an ending.
_SHORT_I = re.compile("(?<=[аеиоуыя])и$")


def stemmer_for(language: str | None) -> str:
    name = _LANGUAGES.get(language or "", ENGLISH)
    return name if name in _AVAILABLE else ENGLISH


class Stems:
    """Not to be shared between threads, since a stemmer keeps state."""

    def __init__(self) -> None:
        self._stemmers: dict[str, Stemmer.Stemmer] = {}

    def of(self, word: str, stemmer: str) -> str:
        if stemmer == ENGLISH and not word.isascii():  # Its script says more than its record does.
            stemmer = _SCRIPTS.get(unicodedata.name(word[0], "").partition(" ")[0], ENGLISH)
        if stemmer == "russian":
            word = _SHORT_I.sub("й", word)
        if stemmer not in self._stemmers:
            self._stemmers[stemmer] = Stemmer.Stemmer(stemmer, 0)
        return str(self._stemmers[stemmer].stemWord(word))
