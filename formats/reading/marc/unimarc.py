"""UNIMARC, turned into MARC 21 so that the rest of the program knows one format.

A field with no counterpart here is kept in an 886, MARC 21's place for foreign fields. Local
fields, such as the 995 for a copy, stay as they are.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pymarc import Field, Record

from stackroom.formats.reading.marc.records import data_field, record_of


class Counterpart(NamedTuple):
    tag: str
    indicators: str
    # For each UNIMARC subfield: its code, the MARC 21 code, and any punctuation before it.
    subfields: str


_PERSON, _BODY = "aa b+, db cc, gq fd, 44", "aa bb. c+ dn fd ec 44"
_TOPIC = "jv xx yz zy"
_LINKED = "tt aa xx"
_COUNTERPARTS = {
    "010": Counterpart("020", "  ", "aa bq dc zz"),
    "011": Counterpart("022", "  ", "aa yz zy"),
    "035": Counterpart("035", "  ", "aa"),
    "101": Counterpart("041", "  ", "aa ch"),
    "205": Counterpart("250", "  ", "aa b+, fb/"),
    "207": Counterpart("362", "0 ", "aa"),
    "210": Counterpart("260", "  ", "aa; cb: dc,"),
    "214": Counterpart("264", " 1", "aa; cb: dc,"),
    "215": Counterpart("300", "  ", "aa cb: dc; ee"),
    "225": Counterpart("490", "0 ", "aa h+. i+. xx, vv;"),
    "300": Counterpart("500", "  ", "aa"),
    "316": Counterpart("590", "  ", "aa"),
    "317": Counterpart("590", "  ", "aa"),
    "320": Counterpart("504", "  ", "aa"),
    "326": Counterpart("310", "  ", "aa bb,"),
    "327": Counterpart("505", "0 ", "aa; b+;"),
    "328": Counterpart("502", "  ", "aa b+ c+: e+: d+:"),
    "330": Counterpart("520", "  ", "aa"),
    "430": Counterpart("780", "00", _LINKED),
    "440": Counterpart("785", "00", _LINKED),
    "500": Counterpart("730", "0 ", "aa hn. ip."),
    "510": Counterpart("246", "31", "aa eb:"),
    "517": Counterpart("246", "3 ", "aa eb:"),
    "520": Counterpart("247", "10", "aa eb:"),
    "530": Counterpart("222", " 0", "aa bb"),
    "531": Counterpart("210", "0 ", "aa bb"),
    "600": Counterpart("600", "14", f"{_PERSON} {_TOPIC}"),
    "601": Counterpart("610", "24", f"{_BODY} {_TOPIC}"),
    "602": Counterpart("600", "34", f"aa {_TOPIC}"),
    "605": Counterpart("630", "04", f"aa ip. {_TOPIC}"),
    "606": Counterpart("650", " 4", f"aa {_TOPIC}"),
    "607": Counterpart("651", " 4", f"aa {_TOPIC}"),
    "608": Counterpart("655", " 4", f"aa {_TOPIC}"),
    "610": Counterpart("653", "  ", "aa"),
    "675": Counterpart("080", "  ", "aa"),
    "676": Counterpart("082", "04", "aa v2"),
    "680": Counterpart("050", " 4", "aa bb"),
    "700": Counterpart("100", "1 ", _PERSON),
    "701": Counterpart("700", "1 ", _PERSON),
    "702": Counterpart("700", "1 ", _PERSON),
    "710": Counterpart("110", "2 ", _BODY),
    "711": Counterpart("710", "2 ", _BODY),
    "712": Counterpart("710", "2 ", _BODY),
    "856": Counterpart("856", "4 ", "uu zz 2y qq"),
}
_TITLE = Counterpart("245", "00", "aa; hn. ip. eb: db= c+. fc/ gc;")
_REPEATABLE = ("041", "260", "264", "653", "856")  # Elsewhere a second $a continues the first.
_TYPES = {"b": "t", "l": "m", "m": "o"}
_DATE_TYPES = {"a": "c", "b": "d", "c": "u", "f": "q", "g": "m"}
_FREQUENCIES = dict(zip("abcdefghijklm", "dcwesmbqtfagh", strict=True))
# Words that are skipped in filing stand between two marks, which systems write in three ways.
_SKIPPED = re.compile("(?:[\x88\x98]|<<)([^\x89\x9c>]*)(?:[\x89\x9c]|>>)")


def is_unimarc(record: Record) -> bool:
    """MARC 21 has no field 200."""
    tags = {field.tag for field in record.fields}
    return "200" in tags and "245" not in tags


def as_marc21(record: Record) -> Record:
    fields = [_fixed_field(record), *(new for old in record.fields for new in _converted(old))]
    for title in (field for field in fields if field.tag == "245"):
        skipped = _SKIPPED.match(record["200"].get("a") or "")
        title.indicator1 = "1" if "700" in record or "710" in record else "0"
        title.indicator2 = str(min(len(skipped[1]), 9)) if skipped else "0"
    old = str(record.leader)
    leader = f"00000{old[5]}{_TYPES.get(old[6], old[6])}{old[7]} a2200000ui 4500"
    return record_of(leader, sorted(fields, key=lambda field: field.tag))


def _fixed_field(record: Record) -> Field:
    general, serial = _coded(record, "100").ljust(17), _coded(record, "110").ljust(2)
    dates = _DATE_TYPES.get(general[8], "s") + general[9:17]
    frequency, language = _FREQUENCIES.get(serial[1], "|"), _coded(record, "101").ljust(3)[:3]
    return Field("008", data=f"{general[2:8]}{dates}xx {frequency}{'|' * 16}{language} d")


def _coded(record: Record, tag: str) -> str:
    return next((field.get("a") or "" for field in record.get_fields(tag)), "")


def _converted(field: Field) -> Iterator[Field]:
    if field.control_field:
        # UNIMARC's 003 is the record's address, not the code of an agency.
        yield from [field] if field.tag not in ("003", "008") else []
        return
    if field.tag.startswith("9"):
        yield field
        return
    counterpart = _TITLE if field.tag == "200" else _COUNTERPARTS.get(field.tag)
    if field.tag == "214" and field.indicator2 not in " 0":  # Not the publisher.
        counterpart = None
    pairs = _subfields(field, counterpart) if counterpart else []
    if counterpart and pairs:
        yield data_field(counterpart.tag, counterpart.indicators, pairs)
    taken = {rule[0] for rule in counterpart.subfields.split()} if counterpart else set()
    if any(code not in taken for code, _ in field.subfields):
        indicators = field.indicator1 + field.indicator2
        whole = [("2", "unimarc"), ("a", field.tag), ("b", indicators), *field.subfields]
        yield data_field("886", "2 ", whole)


def _subfields(field: Field, counterpart: Counterpart) -> list[tuple[str, str]]:
    """UNIMARC leaves punctuation to the display, and MARC 21 has it in the text."""
    rules = {rule[0]: (rule[1], rule[2:]) for rule in counterpart.subfields.split()}
    repeatable = "xyzvnp4" + ("ab" if counterpart.tag in _REPEATABLE else "")
    repeatable += "b" if counterpart.tag in ("110", "610", "710") else ""
    pairs: list[tuple[str, str]] = []
    for old, given in field.subfields:
        if old not in rules or not (text := _SKIPPED.sub(r"\1", given).strip().lstrip("= ")):
            continue
        code, mark = rules[old]
        if not pairs:
            pairs.append(("a" if code == "+" else code, text))
            continue
        last_code, last = pairs[-1]
        if not last.endswith(mark):
            last += mark if mark in ".," else f" {mark}"
        is_again = code not in repeatable and code in dict(pairs)
        if code == "+" or is_again or (counterpart is _TITLE and last_code == "c"):
            pairs[-1] = last_code, f"{last} {text}"
        else:
            pairs[-1:] = [(last_code, last), (code, text)]
    return pairs
