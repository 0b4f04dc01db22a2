"""Where library systems describe a copy in a MARC record: its item fields, in and out."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pymarc import Field

from stackroom.domain.books.stored_marc import tidy
from stackroom.formats.reading.input_file import System
from stackroom.formats.reading.marc.editing import set_subfield


class Condition(NamedTuple):
    """What an item field says beyond its plain values."""

    lost: bool = False
    withdrawn: bool = False
    not_for_loan: bool = False
    on_loan: bool = False
    due: str = ""
    online: bool = False  # It stands for a link, not for a thing.
    remarks: tuple[str, ...] = ()  # For the staff note.


@dataclass(frozen=True)
class ItemLayout:
    system: System | None
    tag: str
    codes: Mapping[str, str]  # For each field of a copy, its subfields. The first present counts.
    signs: str = ""  # A field is the system's if it has all but one of these subfields.
    branch: str = ""  # The subfields that a new copy's field takes from the others.

    @property
    def barcode(self) -> str:
        return self.codes["barcode"]

    def is_item(self, item: Field) -> bool:
        return self.barcode in item

    def is_typical(self, item: Field) -> bool:
        return self.barcode in item and sum(code not in item for code in self.signs) <= 1

    def values(self, item: Field) -> dict[str, str]:
        texts = {code: text for code, text in reversed(item.subfields) if text.strip()}
        return {
            name: tidy(texts[present[0]])
            for name, codes in self.codes.items()
            if (present := [code for code in codes if code in texts])
        }

    def write(self, item: Field, name: str, text: str) -> None:
        codes = self.codes[name]
        set_subfield(item, next((code for code in codes if code in item), codes[0]), text)

    def drop_staff_notes(self, item: Field) -> None:
        codes = self.codes["staff_note"]
        item.subfields = [each for each in item.subfields if each.code not in codes]

    def condition(self, item: Field) -> Condition:
        return Condition()

    def mark(self, item: Field, condition: Condition) -> None:
        """Make the field say this, changing only what says otherwise."""


@dataclass(frozen=True)
class KohaLayout(ItemLayout):
    """Each state has a subfield, in which 0 means no. Other values are the library's own."""

    flags: Mapping[str, str] = field(default_factory=dict)
    due: str = ""
    damaged: str = ""

    def is_item(self, item: Field) -> bool:
        return bool(item.subfields)  # Koha allows an item without a barcode.

    def condition(self, item: Field) -> Condition:
        on = {name for name, code in self.flags.items() if _is_set(item, code)}
        remarks = ["Damaged"] if _is_set(item, self.damaged) else []
        if (item.get(self.flags["not_for_loan"]) or "").startswith("-"):
            remarks.append("On order")
        # The French standard for 995 has a letter here, and p is for a copy that can be lent.
        is_lendable = item.get(self.flags["not_for_loan"]) == "p"
        return Condition(
            lost="lost" in on,
            withdrawn="withdrawn" in on,
            not_for_loan="not_for_loan" in on and not is_lendable,
            on_loan=_is_set(item, self.due),
            remarks=tuple(remarks),
        )

    def mark(self, item: Field, condition: Condition) -> None:
        said = self.condition(item)
        # A copy here has one status, so one that was both lost and withdrawn stays both.
        condition = condition._replace(lost=condition.lost or (said.lost and condition.withdrawn))
        for name, code in self.flags.items():
            if getattr(condition, name) != getattr(said, name):
                set_subfield(item, code, str(int(getattr(condition, name))))
        set_subfield(item, self.due, condition.due)


def _is_set(item: Field, code: str) -> bool:
    return bool((item.get(code) or "").strip("0- "))


class SirsiLayout(ItemLayout):
    """States are locations: $l is a copy's home, and $k is where it is if it is elsewhere."""

    def values(self, item: Field) -> dict[str, str]:
        values = super().values(item)
        if values.get("call_number", "").startswith("XX("):  # A stand-in for none.
            del values["call_number"]
        if _STATES.match(values.get("collection", "")):
            del values["collection"]
        if "price" in values:
            values["price"] = re.sub(r"^[^0-9]+", "", values["price"])
        if day := re.fullmatch(r"(\d\d?)/(\d\d?)/(\d{4})", values.get("received", "")):
            is_month_first = int(day[1]) <= 12
            month, of_month = (day[1], day[2]) if is_month_first else (day[2], day[1])
            values["received"] = f"{day[3]}-{month:0>2}-{of_month:0>2}"
        for name in ("copy_note", "staff_note"):
            values.pop(name, None)
            notes = (_NOTE_KIND.sub("", tidy(text)) for text in _notes(item, name))
            values |= {name: text} if (text := "; ".join(filter(None, notes))) else {}
        return values

    def write(self, item: Field, name: str, text: str) -> None:
        if name == "copy_note":
            old = _notes(item, name)
            item.subfields = [x for x in item.subfields if x.code != "o" or x.value not in old]
            if text:
                item.add_subfield("o", f".PUBLIC. {text}")
        elif name == "received" and text:
            year, month, day = map(int, text.split("-"))
            super().write(item, name, f"{month}/{day}/{year}")
        else:
            super().write(item, name, text)

    def drop_staff_notes(self, item: Field) -> None:
        notes = _notes(item, "staff_note")
        item.subfields = [x for x in item.subfields if x.code != "o" or x.value not in notes]

    def condition(self, item: Field) -> Condition:
        places = [each.strip().upper() for each in item.get_subfields("k", "l")]
        states = {found.lastgroup for each in places if (found := _STATES.match(each))}
        current = tidy(item.get("k") or "")
        return Condition(
            lost="lost" in states,
            withdrawn="withdrawn" in states,
            not_for_loan=item.get("r") == "N",
            on_loan="on_loan" in states,
            online="online" in states,
            remarks=(f"Location {current}",) if current and "on_loan" not in states else (),
        )

    def mark(self, item: Field, condition: Condition) -> None:
        said = self.condition(item)
        if said.not_for_loan != condition.not_for_loan:
            set_subfield(item, "r", "N" if condition.not_for_loan else "Y")
        if _location(said) != _location(condition):
            set_subfield(item, "k", _location(condition))
            if _STATES.match(item.get("l") or ""):
                set_subfield(item, "l", "")


_STATES = re.compile(
    "(?P<lost>LOST|MISSING)|(?P<withdrawn>WITHDRAWN|DISCARD|ORD-CANC)"
    "|(?P<on_loan>CHECKEDOUT)|(?P<online>INTERNET$|ONLINE$)"
)
_NOTE_KIND = re.compile(r"^\.[A-Z]+\. *")


def _notes(item: Field, name: str) -> list[str]:
    is_public = name == "copy_note"
    return [text for text in item.get_subfields("o") if text.startswith(".PUBLIC.") == is_public]


def _location(condition: Condition) -> str:
    if condition.withdrawn:
        return "WITHDRAWN"
    return "LOST" if condition.lost else "CHECKEDOUT" if condition.on_loan else ""


class HoldingsLayout(ItemLayout):
    """MARC 21's own fields for a copy. In 852 a call number has several subfields."""

    def values(self, item: Field) -> dict[str, str]:
        values = super().values(item)
        if "call_number" in self.codes and (parts := item.get_subfields(*"khijm")):
            values["call_number"] = tidy(" ".join(parts))
        return values

    def write(self, item: Field, name: str, text: str) -> None:
        if name == "call_number":
            item.subfields = [each for each in item.subfields if each.code not in "khijm"]
        super().write(item, name, text)


_SIRSI = {
    "barcode": "i",
    "call_number": "a",
    "volume": "v",
    "copy_number": "c",
    "collection": "l",
    "loan_class": "t",
    "price": "p",
    "received": "u",
    "copy_note": "o",
    "staff_note": "o",
}
_NOTES = {"copy_number": "t", "copy_note": "z", "staff_note": "x"}
HOLDINGS_LAYOUTS = (
    HoldingsLayout(None, "876", {"barcode": "p", "volume": "3", "price": "c", **_NOTES}),
    HoldingsLayout(None, "852", {"barcode": "p", "call_number": "h", "collection": "c", **_NOTES}),
)
# The French standard for a copy in a UNIMARC record, to which Koha adds its states.
UNIMARC_LAYOUT = ItemLayout(None, "995", {"barcode": "f", "call_number": "k", "copy_note": "u"})
# In order of preference: where a record has both, Sirsi's 999 is current and its 949 was loaded.
LAYOUTS = (
    KohaLayout(
        system="koha",
        tag="952",
        codes={
            "barcode": "p",
            "call_number": "o",
            "volume": "h",
            "collection": "c8",
            "loan_class": "y",
            "price": "gv",
            "received": "d",
            **_NOTES,
        },
        signs="oy",
        branch="ab",
        flags={"withdrawn": "0", "lost": "1", "not_for_loan": "7"},
        due="q",
        damaged="4",
    ),
    KohaLayout(  # In UNIMARC.
        system="koha",
        tag="995",
        codes={
            "barcode": "f",
            "call_number": "k",
            "volume": "v",
            "copy_number": "6",
            "collection": "e8",
            "loan_class": "r",
            "price": "p",
            "received": "5",
            "copy_note": "u",
            "staff_note": "z",
        },
        signs="029r",
        branch="bc",
        flags={"withdrawn": "0", "lost": "2", "not_for_loan": "o"},
        due="n",
    ),
    SirsiLayout("sirsi", "999", _SIRSI, signs="alw", branch="mw"),
    SirsiLayout("sirsi", "949", _SIRSI, signs="alw", branch="mw"),
    *HOLDINGS_LAYOUTS,
)
