"""The main classes of the Library of Congress and Dewey schemes, as broad headings."""

import re

_LC = {
    "A": "General works",
    "B": "Philosophy, psychology and religion",
    **dict.fromkeys("CDEF", "History"),
    "G": "Geography, anthropology and recreation",
    "H": "Social sciences",
    "J": "Political science",
    "K": "Law",
    "L": "Education",
    "M": "Music",
    "N": "Fine arts",
    "P": "Language and literature",
    "Q": "Science",
    "R": "Medicine",
    "S": "Agriculture",
    "T": "Technology",
    **dict.fromkeys("UV", "Military and naval science"),
    "Z": "Bibliography and library science",
}
_DEWEY = (
    "General works",
    "Philosophy and psychology",
    "Religion",
    "Social sciences",
    "Language",
    "Science",
    "Technology",
    "Arts and recreation",
    "Literature",
    "History and geography",
)
_CLASS = re.compile(r"(?:REF )?(?:([0-9])[0-9]{2}(?![0-9])|([A-Z])[A-Z]{0,2} ?[0-9])")


def main_class(call_number: str | None) -> str | None:
    found = _CLASS.match((call_number or "").upper())
    if found is None:
        return None
    return _DEWEY[int(found[1])] if found[1] else _LC.get(found[2])
