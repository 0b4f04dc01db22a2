"""The copies that a MARC record describes: by the user's map, a system's layout, or our own 959."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pymarc import Field

from stackroom.domain.books.stored_marc import tidy
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.imports.book_values import COPY
from stackroom.formats.reading.imports.item_layouts import (
    LAYOUTS,
    Condition,
    ItemLayout,
)
from stackroom.formats.reading.imports.marc_description import Tagged
from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.reading.systems import layout_for

# A local field for each copy. Requesters and staff notes are left out: the file may be shared.
COPY_TAG, OWN_MARK = "959", "Stackroom"
COPY_SUBFIELDS = {
    "accession": "i",
    "barcode": "p",
    "call_number": "o",
    "volume": "h",
    "copy_number": "t",
    "collection": "c",
    "loan_class": "y",
    "material": "m",
    "status": "s",
    "reference": "r",
    "department": "b",
    "ordered": "e",
    "received": "d",
    "price": "g",
    "discount": "j",
    "cost_code": "f",
    "transmittal_letter": "l",
    "expendable": "x",
    "copy_note": "z",
}
PER_COPY = COPY | {"accession"}
USUAL_BARCODES = {"952": "p", "999": "i", "949": "i", "945": "i", "876": "p", "852": "p"}


def is_own_copy(field: Field) -> bool:
    return field.tag == COPY_TAG and field.get("5") == OWN_MARK


class Subfields(NamedTuple):
    tag: str
    codes: str

    def of(self, field: Field) -> str:
        return tidy(field.data or " ".join(field.get_subfields(*self.codes)))


def subfields_named(chosen: Mapping[str, str]) -> dict[str, Subfields]:
    """`952p` and `952$p` are the same. With nothing named, the field is not imported."""
    named = {}
    for name, text in chosen.items():
        found = re.fullmatch(r"(00[1-9]|)|([0-9A-Z]{3}) ?((?:\$?[a-z0-9])+)", text)
        if not found:
            raise UsageError(f"for MARC, map {name} to a tag and subfield like 952p, not {text!r}")
        named[name] = Subfields(found[2] or found[1], (found[3] or "").replace("$", ""))
    return named


@dataclass
class RecordedCopy:
    texts: dict[str, str] = field(default_factory=dict)  # By the field of a copy.
    condition: Condition | None = None  # None unless a layout says how to read it.


def items_of(
    source: InputFile,
    tagged: Tagged,
    named: Mapping[str, Subfields],
    own: list[Field],
    standard: Sequence[ItemLayout],
) -> list[RecordedCopy]:
    """One for each copy. It is empty if item fields are expected and this record has none.

    The `standard` layouts are followed without being asked for.
    """
    wanted = {name: subfields for name, subfields in named.items() if name in PER_COPY}
    if not (wanted or own or standard or source.hints.system) and "system" in source.warnings:
        return [RecordedCopy()]  # No layout is to be followed, and the user has been told of one.
    if own and not wanted:
        wanted = {name: Subfields(COPY_TAG, code) for name, code in COPY_SUBFIELDS.items()}
        return [RecordedCopy(_mapped(tagged, wanted, item)) for item in own]
    key = wanted.get("barcode") or wanted.get("accession")
    layout = _layout(source, tagged, key, standard)
    if layout:
        items = filter(layout.is_item, tagged.all(layout.tag))
        found = [_laid_out(tagged, layout, wanted, item) for item in items]
        return [item for item in found if not (item.condition and item.condition.online)]
    if key and key.tag:
        return [RecordedCopy(_mapped(tagged, wanted, item)) for item in tagged.all(key.tag)]
    if any(each.system == source.hints.system for each in LAYOUTS if each.system):
        return []
    # A map would bring only the barcodes, so it is not suggested where naming the system would do.
    for tag, code in () if key or "system" in source.warnings else USUAL_BARCODES.items():
        if any(code in field for field in tagged.all(tag)):
            message = f"each record is taken as one copy; for one to each {tag} field, use"
            source.warn(f"{message} {wording.option('map', f'barcode={tag}{code}')}", "items")
    return [RecordedCopy(_mapped(tagged, wanted, None))]


def _layout(
    source: InputFile, tagged: Tagged, key: Subfields | None, standard: Sequence[ItemLayout]
) -> ItemLayout | None:
    def fits(layout: ItemLayout) -> bool:
        is_named = layout.system in (source.hints.system, None)
        test = layout.is_item if is_named else layout.is_typical
        return any(map(test, tagged.all(layout.tag)))

    present = (each for each in LAYOUTS if tagged.all(each.tag))
    possible = [each for each in present if not key or key.tag in (each.tag, "")]
    usual = (each for each in standard if not key and fits(each))
    return layout_for(source, possible, fits) or next(usual, None)


def _laid_out(
    tagged: Tagged, layout: ItemLayout, wanted: Mapping[str, Subfields], item: Field
) -> RecordedCopy:
    """The user's map comes before the layout."""
    texts, condition = layout.values(item), layout.condition(item)
    if not re.fullmatch("[1-9][0-9]{0,3}", number := texts.get("copy_number", "1")):
        del texts["copy_number"]
        condition = condition._replace(remarks=(*condition.remarks, f"Copy {number}"))
    if note := "; ".join(filter(None, (*condition.remarks, texts.get("staff_note")))):
        texts["staff_note"] = note
    if condition.withdrawn or condition.lost:
        texts["status"] = "surplus" if condition.withdrawn else "lost"
    if condition.not_for_loan:
        texts["reference"] = "true"
    texts = {name: text for name, text in texts.items() if name not in wanted}
    return RecordedCopy(texts | _mapped(tagged, wanted, item), condition)


def _mapped(tagged: Tagged, wanted: Mapping[str, Subfields], item: Field | None) -> dict[str, str]:
    def value(subfields: Subfields) -> str:
        fields = [item] if item and item.tag == subfields.tag else tagged.all(subfields.tag)
        return next(filter(None, map(subfields.of, fields)), "")

    return {name: text for name, subfields in wanted.items() if (text := value(subfields))}
