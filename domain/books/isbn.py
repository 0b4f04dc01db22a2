"""ISBNs, which are kept as they were given and compared in one form."""

import re

_ISBN = re.compile(r"(?:97[89])?[0-9]{9}[0-9X](?![0-9])")
_SPACING = r"^ISBN(?:-?1[03]\b)?:?|[-\s‐‑–]"


def isbn_key(isbn: str) -> str:
    """The same for the 10-digit and 13-digit forms, however spaced and whatever follows them."""
    compact = re.sub(_SPACING, "", isbn.upper())
    found = _ISBN.match(compact)
    return f"978{found[0]}"[-13:-1] if found else compact


def is_isbn(isbn: str) -> bool:
    """Whether it has the length and the check digit of one."""
    found = _ISBN.match(re.sub(_SPACING, "", isbn.upper()))
    if not found:
        return False
    digits = [10 if digit == "X" else int(digit) for digit in found[0]]
    if len(digits) == 10:
        return sum(place * digit for place, digit in enumerate(digits, 1)) % 11 == 0
    return digits[-1] < 10 and (sum(digits[::2]) + 3 * sum(digits[1::2])) % 10 == 0
