"""What a serial's MARC record says of a journal."""

import re

from stackroom.formats.reading.imports.entries import Values
from stackroom.formats.reading.imports.marc_description import (
    NO_TITLE,
    Tagged,
    first_of,
    implied_copy,
    imprint,
    title_of,
    words,
)

FREQUENCY_CODES = {"d": "daily", "w": "weekly", "e": "biweekly", "s": "semimonthly"}
FREQUENCY_CODES |= {"m": "monthly", "b": "bimonthly", "q": "quarterly", "f": "semiannual"}
FREQUENCY_CODES |= {"a": "annual", "g": "biennial", "h": "triennial"}


def describe_serial(tagged: Tagged) -> Values:
    """Only what the record has: the rest of a journal's details are the library's own."""
    former = (
        words(field, "abnp" if field.tag == "247" else "t")
        for field in tagged.among(("247", "780"))
    )
    online = (f for f in tagged.all("776") if "online" in (f.get("i") or "").lower() and "x" in f)
    values = {
        "title": title_of(tagged) or NO_TITLE,
        "short_title": tagged.first(["210"], "ab"),
        "frequency": tagged.first(["310"], "a")
        or FREQUENCY_CODES.get(tagged.control("008")[18:19]),
        "issn": first_of(next((f for f in tagged.all("022") if "a" in f), None), "a"),
        "online_issn": first_of(next(online, None), "x"),
        "institution": tagged.first(("110", "710"), "ab"),
        "publisher": first_of(imprint(tagged), "b"),
        "former_titles": list(dict.fromkeys(filter(None, former))),
        "url": next(filter(None, (field.get("u") for field in tagged.all("856"))), None),
        "holdings_note": _holdings_note(tagged),
        "class_number": implied_copy(tagged).get("call_number"),
    }
    return {name: value for name, value in (values | _ceased(tagged)).items() if value}


def _holdings_note(tagged: Tagged) -> str:
    statements = (
        ". ".join(filter(None, (words(field, "a"), words(field, "z"))))
        for field in tagged.all("866")
    )
    return "; ".join(dict.fromkeys(filter(None, statements)))


def _ceased(tagged: Tagged) -> Values:
    fixed = tagged.control("008")
    if fixed[6:7] != "d":
        return {}
    year = re.fullmatch("1[5-9][0-9]{2}|20[0-9]{2}", fixed[11:15])
    return {"status": "discontinued", "ends": f"{year[0]}-12-31" if year else None}
