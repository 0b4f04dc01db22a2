"""Small changes to a MARC record that leave the rest of it as it was."""

import re
from collections.abc import Sequence

from pymarc import Field, Record, Subfield

from stackroom.formats.reading.imports.marc_description import trimmed
from stackroom.formats.reading.marc.records import data_field

# The ISBD mark that ends the subfield before each of these.
_MARKS = {"245b": " :", "245c": " /", "245n": ".", "245p": ".", "250b": " /"}
_MARKS |= {"260b": " :", "260c": ",", "264b": " :", "264c": ",", "300b": " :", "300c": " ;"}
_MARKS |= {
    "300e": " +",
    "100c": ",",
    "100d": ",",
    "100e": ",",
    "700d": ",",
    "700e": ",",
    "490v": " ;",
    "830v": " ;",
}
_CLOSING = re.compile(r"(?: ?[/:;=+]|,|(?<!\b[^\W\d])(?<!\.)\.)$")
_DATES = re.compile(r"(.+?), ((?:[a-z.]+ )?[0-9]{3,4}\??-?(?:[0-9]{3,4}\??)?)")


def insert(record: Record, field: Field) -> None:
    later = (place for place, each in enumerate(record.fields) if each.tag > field.tag)
    record.fields.insert(next(later, len(record.fields)), field)


def field_of(record: Record, tag: str) -> Field:
    """The first with this tag, made if there is none."""
    if tag not in record:
        insert(record, data_field(tag, "", []))
    return record[tag]


def set_subfield(field: Field, code: str, text: str) -> None:
    codes = [each.code for each in field.subfields]
    place = codes.index(code) if code in codes else _place_for(code, codes)
    field.subfields[place : place + (code in codes)] = [Subfield(code, text)] if text else []


def _place_for(code: str, codes: list[str]) -> int:
    later = (place for place, each in enumerate(codes) if each > code)
    return next(later, len(codes))


def is_punctuated(record: Record) -> bool:
    """Whether it follows a cataloguing code that has punctuation between subfields."""
    title = record.get("245")
    ends = (text for _, text in title.subfields) if title else ()
    return str(record.leader)[18] in "ai" or any(text.endswith((" /", " :")) for text in ends)


def rewrite(field: Field, codes: str, parts: Sequence[tuple[str, str]], marks: bool) -> None:
    """Put `parts` in place of the subfields with these codes, and mend the punctuation.

    The field's other subfields stay. With `marks`, a new subfield is led in as ISBD has it.
    """
    old = field.subfields
    places = [place for place, each in enumerate(old) if each.code in codes]
    if places:
        at = places[0]
    elif field.tag == "245" and codes == "c":
        at = len(old)
    else:
        at = _place_for(codes[0], [each.code for each in old])
    kept = [each for each in old if each.code not in codes]
    new = [*kept[:at], *(Subfield(*part) for part in parts), *kept[at:]]
    # A mark belongs to the subfield that follows it, or to the end of the field.
    leading = {code: _mark(text) for code, text in reversed(_with_next(old))}
    worded = [place for place, each in enumerate(new) if each.code.isalpha()]
    for place, (following, text) in zip(worded, _with_next(new), strict=True):
        is_new = at <= place < at + len(parts)
        if not is_new and (following, text) in _with_next(old):
            continue
        usual = _MARKS.get(field.tag + following, "") if marks else ""
        mark, text = leading.get(following) or usual, text if is_new else _unmarked(text)
        is_redundant = text.endswith(mark) or (text.endswith(("-", "?")) and mark in ".,")
        new[place] = Subfield(new[place].code, text if is_redundant else text + mark)
    field.subfields = new


def reword(field: Field, code: str, text: str, marks: bool) -> None:
    """Change the first subfield with this code. Any further ones, as of a second place, stay."""
    places = [place for place, each in enumerate(field.subfields) if each.code == code]
    if not (places and text):
        rewrite(field, code, [(code, text)] if text else [], marks)
        return
    mark = _mark(field.subfields[places[0]].value)
    field.subfields[places[0]] = Subfield(code, text if text.endswith(mark) else text + mark)


def _with_next(subfields: list[Subfield]) -> list[tuple[str, str]]:
    """Each text with the code of the subfield after it. Control subfields have no punctuation."""
    worded = [each for each in subfields if each.code.isalpha()]
    codes = [*(each.code for each in worded[1:]), ""]
    return [(code, each.value) for code, each in zip(codes, worded, strict=False)]


def _mark(text: str) -> str:
    found = _CLOSING.search(text.rstrip())
    return found[0] if found else ""


def _unmarked(text: str) -> str:
    """The stop that ends an abbreviation is part of the text."""
    mark = _mark(text)
    is_abbreviated = mark == "." and trimmed(text).endswith(".")
    return text.rstrip().removesuffix("" if is_abbreviated else mark)


def retitle(field: Field, title: str, marks: bool) -> None:
    """The title is divided as it was: a part that the new title still has keeps its subfield."""
    main, *rest = re.split(r"( [:=] )", title, maxsplit=1)
    parts = [*_divided("a", main, field), *(_divided("b", rest[1], field) if rest else ())]
    if medium := field.get("h"):
        before = next((at for at, (code, _) in enumerate(parts) if code == "b"), len(parts))
        parts.insert(before, ("h", _unmarked(medium)))
    rewrite(field, "abfhknp", parts, marks)
    if rest:  # The mark is part of the title as it is shown, so every record gets it.
        at = [each.code for each in field.subfields].index("b") - 1
        code, text = field.subfields[at]
        field.subfields[at] = Subfield(code, _unmarked(text) + rest[0].rstrip())


def _divided(code: str, text: str, old: Field) -> list[tuple[str, str]]:
    parts: list[tuple[str, str]] = []
    for each in reversed(old.subfields):
        ending = f" {_unmarked(each.value)}"
        if each.code in "fknp" and ending.strip() and text.endswith(ending):
            parts.insert(0, (each.code, ending[1:]))
            text = _unmarked(text.removesuffix(ending))
    return [(code, text), *parts]


def name_parts(name: str, old: Field) -> list[tuple[str, str]]:
    """A heading in subfields: a person's dates and fuller form, or a body's divisions."""
    parts: list[tuple[str, str]] = []
    if old.tag.endswith("00") and (found := _DATES.fullmatch(name)):
        name, parts = found[1], [("d", found[2])]
    for code, text in reversed(old.subfields):
        ending = f" {_unmarked(text)}"
        if code in "bcdnq" and ending.strip() and name.endswith(ending):
            parts.insert(0, (code, ending[1:]))
            name = _unmarked(name.removesuffix(ending))
    return [("a", name), *parts]


def free_lone_links(record: Record, linked: set[str]) -> None:
    """An 880 whose partner has been removed gets the occurrence number 00, which means none."""
    gone = linked - links_of(record)
    for field in record.get_fields("880"):
        if (link := field.get("6") or "")[:6] in gone:
            set_subfield(field, "6", f"{link[:4]}00{link[6:]}")


def links_of(record: Record) -> set[str]:
    """Each linked field's tag and occurrence number, as its 880 gives them: `100-01`."""
    links = ((field.tag, field.get("6") or "") for field in record.fields)
    return {f"{tag}-{link[4:6]}" for tag, link in links if link.startswith("880-")}
