"""Telling Western European words from those of languages whose letters use the same bytes.

Czech č is stored as the byte that Windows-1252 reads as è, and Lithuanian ė as ë. Only the
neighbouring letters show which was meant.
"""

import re

_CONSONANT = "[b-df-hj-np-tv-zç]"
_START = f"(?:^|{_CONSONANT})"
# The places in which Western languages put each letter that has another reading.
_WESTERN_PLACES = {
    "à": r"^às?$|(?:[eilrst]t|[aeiuv]r|^[dlç]|^gi|pap|[ei]l|déj|[ai]n|ic|[^aeiou]i)à$"
    r"|(?<!\bs)à(?!s$).",
    "â": "â(?:t[er]|ti[emnrs]|ges?$|g[éà]|mes?$|ch|c[el]|l[eo]n?s?$|nes?$|pre|bl|ques)"
    "|ân(?:[cdfgst]|e[oa]|i[acmo]|$)|român|âm(?:[bp]|[ae]r|ic|et)",
    "ã": "ã[eo]|(?:irm|nh|ç|alem|crist|cidad|tn|^gr|^[flr])ãs?$",
    "æ": f"{_START}æ(?:{_CONSONANT}(?<!æs$)|o)|(?:tr|kn)æ|[iu]æ[rv]|(?:[gln]|gr)æs$",
    "ç": "ç[aeiouà-åéõöúü]|(?:[aeioruü]|[ae]n)ç$",
    "è": f"(?:{_CONSONANT}|qu)è(?:{_CONSONANT}|$|ix)|[iuéy]è{_CONSONANT}{{1,2}}u?e(?<!èke)"
    "|iènc|iès$|poè[mt]|cioè|^è(?:$|[rv]e|po|x|ti)",
    "ê": "(?<!i)ê(?:[lmnqsvx]|t(?:[eésê]|r[eo]|$)|ch|pe)|iên|(?:voc|beb|qu|comit|^[dlv])ê$",
    "ë": "[aeiouy]ë|brontë",
    "ì": "[chlrs]ì$|(?:^|e|ner)dì$",
    "î": "[ao]î|^î(?:l[eo]|[mn])|dîn|gît|nîm|pîtr|abîm|uîtr",
    "ï": f"[aeou]ï(?:{_CONSONANT}|[eé])|uïu|(?:[bhstw]a|ino|s[eo]|gu)u?ïa?$",
    "ñ": "ñ[aeiouáéíóú]",
    "ò": f"(?:{_START}|ci|pu)ò(?:{_CONSONANT}(?<!òk)|$)|[ei]ò[dlprt]",
    "õ": "õe",
    "ø": f"{_START}ø{_CONSONANT}|(?:^|{_CONSONANT}s|^s|milj|fr|sn)ø(?:$|e[nrt])|bodø|[iu]ø[rsy]"
    "|øer(?:ne)?$(?<!tøer)|øe[nt]s$",
    "ù": "(?:[io]|virt|ges|^per|ovent|trib|vit|ss|cant)ù$",
    "û": "[aeo]û|^[msd]û(?:r|ment|$)|flût|brûl|piqûr|bûch|fût|crû",
    "œ": "œ[ui]|œ[dn]i[px]|fœt",
    "º": "^(?:n|nr|vol)?º$",
    "ª": "^(?:n|m|d|sr|dr|prof)?ª$",
    "³": "^(?:[cdkm]?m|ft|in)?³$",
    "¹": "^¹$",
    "¾": "^¾$",
    "¿": "^¿(?!y[a-z]|ad|on[aey]$|ó|e$|e[bl][ayo]|u[pr]|ar[tn]|o³)",
    "¼": "^¼$",
    # Lithuanian į is also a word, and begins many others.
    "á": ".á|^á(?!$|v[aey]|s[ipt]|dom|r[ae]n|ga|gy[a-z]|ta[km]|ter|mon|k[a-z]|d[eië])",
}
_PLACES = {letter: re.compile(places) for letter, places in _WESTERN_PLACES.items()}
_OTHER_ALPHABETS = [
    frozenset(letters.encode(code_page).decode("cp1252", "ignore").lower())
    for code_page, letters in [
        ("cp1250", "áäčďéěíľňóôřšúůýžĽ"),  # Czech and Slovak
        ("cp1250", "čćđšž"),  # Croatian and Slovene
        ("cp1250", "áéíóöőúüű"),  # Hungarian
        ("cp1250", "ąćęłńóśźżŁŻ"),  # Polish
        ("cp1250", "ăâîşţŞ"),  # Romanian
        ("cp1257", "āčēģīķļņšūž"),  # Latvian
        ("cp1257", "ąčęėįšųūž"),  # Lithuanian
    ]
]
_ACCENTED = re.compile("[^\x00-\x7f]")
_PUNCTUATION = re.compile("[‘’“”„–—…«»\xa0]")


def of_another_language(words: list[str]) -> str | None:
    """A word that no Western language would spell so, if another alphabet fits the text better."""
    parts = (part for word in words for part in _PUNCTUATION.split(word))
    letters = {part: set(_ACCENTED.findall(part.lower())) for part in parts if not part.isascii()}
    doubtful = {word for word in letters if not _is_western(word.lower())}
    for alphabet in _OTHER_ALPHABETS:
        fitting = [word for word in letters if word in doubtful and letters[word] <= alphabet]
        # A word such as Café, which reads the same in both, counts for neither.
        alike = alphabet - _PLACES.keys() | {"á"}
        against = sum(word not in doubtful and not own <= alike for word, own in letters.items())
        if 2 * len(fitting) > against:
            return fitting[0]
    return None


def _is_western(word: str) -> bool:
    return all(_PLACES[letter].search(word) for letter in word if letter in _PLACES)
