"""What is looked for: an ISBN, an ISSN, or words of a title."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

from stdnum import isbn, issn

from stackroom.domain.core.errors import UsageError

Index: TypeAlias = Literal["isbn", "issn", "title"]

MOST_RECORDS = 10  # From one source.
MOST_WORDS = 12
_NOT_OF_A_NUMBER = re.compile(r"^IS[BS]N(?:-?1[03]\b)?:?|[-\s‐‑–]")


@dataclass(frozen=True)
class LookupQuery:
    index: Index
    terms: tuple[str, ...]  # The forms of a number, any of which will do; or all a title's words.
    is_mistyped: bool = False  # Its check digit is wrong. Some books were printed so.

    @property
    def operator(self) -> Literal["and", "or"]:
        return "and" if self.index == "title" else "or"

    @property
    def text(self) -> str:
        return " ".join(self.terms) if self.index == "title" else self.terms[0]


def parse_query(typed: str) -> LookupQuery:
    typed = unicodedata.normalize("NFKC", typed).strip()
    number = _NOT_OF_A_NUMBER.sub("", typed.upper())
    # A barcode may end in two or five more digits, for an issue or a price.
    if found := re.fullmatch(r"(97[89][0-9]{10})(?:[0-9]{2}|[0-9]{5})?|([0-9]{9}[0-9X])", number):
        return _isbn(found[1] or found[2])
    if found := re.fullmatch(r"977([0-9]{7})[0-9]{3}(?:[0-9]{2}|[0-9]{5})?", number):
        return _issn(found[1] + issn.calc_check_digit(found[1]))
    if re.fullmatch(r"[0-9]{7}[0-9X]", number):
        return _issn(number)
    if re.fullmatch(r"[0-9]{8,}X?", number):
        raise UsageError(
            f"{number[:30]} is not an ISBN, which has 10 digits or 13 that begin with 978 or 979, "
            "nor an ISSN, which has 8"
        )
    # Punctuation is dropped, so nothing that is typed can be read as part of a query language.
    words = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in typed).split()
    if not words:
        raise UsageError("give an ISBN, an ISSN or words of a title to look up")
    return LookupQuery("title", tuple(word[:60] for word in words[:MOST_WORDS]))


def _isbn(number: str) -> LookupQuery:
    """A record may hold either length, and a search for one does not find the other."""
    if not isbn.is_valid(number):
        return LookupQuery("isbn", (number,), is_mistyped=True)
    if len(number) == 10:
        return LookupQuery("isbn", (number, isbn.to_isbn13(number)))
    return LookupQuery(
        "isbn", (number, isbn.to_isbn10(number)) if number[:3] == "978" else (number,)
    )


def _issn(number: str) -> LookupQuery:
    return LookupQuery("issn", (issn.format(number), number), is_mistyped=not issn.is_valid(number))
