"""A form derived from a struct's fields, and the values that such a form sends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import msgspec

from stackroom.commands.outcome import Refused
from stackroom.commands.values import splits_at_semicolons
from stackroom.domain.books.records import Description
from stackroom.domain.core.fields import Day
from stackroom.domain.core.shapes import Field, Shape, fields_of
from stackroom.domain.core.wording import spell_help
from stackroom.formats.writing.cells import cell
from stackroom.web.form_lists import codes_in, codes_text, row_in, row_text
from stackroom.web.params import Params
from stackroom.web.references import Reference, is_new_code, reference
from stackroom.web.wording import field_label, picker_help, words

Widget = Literal[
    "text", "number", "date", "lines", "tick", "select", "ticks", "pick", "picks", "rows"
]

# Beside a field of a change: what the record held when the form was made, and a box to clear it.
WAS, CLEAR = "_was.", "_clear."
# A long form shows its first few fields and the everyday ones, and folds the rest away.
LONG_FORM, SHOWN_AT_FIRST = 16, 6
_SELDOM = {"lent", "renewals", "placed"}  # For moving in, so folded away on any form.
_EVERYDAY = {
    "author",
    "isbn",
    "issn",
    "publisher",
    "year",
    "barcode",
    "vendor",
    "requester",
    "date",
    "expires",
    "subjects",
    "call_number",
}
ASSIGNED = "Assigned if left empty"
_CODE_LABELS = {
    "accession": "Accession number",
    "accessions": "Accession numbers",
    "person": "Card number",
    **{
        name: f"{words(name)} number" for name in ("order", "request", "voucher", "payment", "unit")
    },
}
_WIDE = {"title", "heading", "comment", "notes", "description", "responsibility", "url"}


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    widget: Widget
    required: bool
    help: str
    values: Sequence[str]
    choices: Sequence[tuple[str, str]] = ()
    blank: str = ""  # What leaving it empty means.
    was: str | None = None  # The text that it was prefilled with.
    clear: bool | None = None  # Whether its box for clearing is ticked, if it has one.
    error: str | None = None
    is_fixed: bool = False
    names: Reference | None = None  # The kind of record that its picker finds.
    columns: Sequence["Control"] = ()  # For rows: a control for each column, with all its values.

    @property
    def value(self) -> str:
        return self.values[-1] if self.values else ""

    @property
    def is_filled(self) -> bool:
        return any(self.values) or any(each.is_filled for each in self.columns)

    @property
    def filled_rows(self) -> int:
        places = (at for each in self.columns for at, text in enumerate(each.values, 1) if text)
        return max(places, default=0)

    @property
    def is_wide(self) -> bool:
        return self.widget in ("lines", "ticks", "picks", "rows") or self.name in _WIDE


@dataclass(frozen=True)
class FormLayout:
    """A command's controls as a page shows them."""

    shown: list[Control]
    folded: list[Control]
    faulty: Control | None  # The one that a refusal is about.
    refusal: str | None  # A refusal that is about none of them.


def laid_out(controls: Sequence[Control], refused: Refused | None) -> FormLayout:
    message, at_fault = (refused.message, refused.field) if refused else (None, None)
    marked = [replace(x, error=message) if x.name == at_fault else x for x in controls]
    faulty = next((each for each in marked if each.error), None)
    rest = marked[SHOWN_AT_FIRST:] if len(marked) > LONG_FORM else []
    rest += [x for x in marked if x.name in _SELDOM and x not in rest]
    folded = [x for x in rest if not _is_wanted(x, message or "")]
    if any(each.name == "copy_of" and each.is_filled for each in marked):
        # A further copy has the description of the first.
        shared = [x for x in marked if x.name in Description.__struct_fields__ and not x.is_filled]
        folded = [x for x in marked if x in shared or x in folded]
    shown = [each for each in marked if each not in folded]
    return FormLayout(shown, folded, faulty, None if faulty else message)


def _is_wanted(control: Control, refusal: str) -> bool:
    is_usual = control.required or control.name in _EVERYDAY or control.blank == ASSIGNED
    return is_usual or control.is_filled or bool(control.error) or f"“{control.label}”" in refusal


def controls(
    struct: type[msgspec.Struct], typed: Params, *, may_add: bool = False
) -> list[Control]:
    """A control for each field. Those that are nearly always left empty come last."""

    def place(field: Field) -> int:
        is_assigned = is_new_code(struct.__name__, field) and field.name != "person"
        is_rare = is_assigned or (field.name == "copy_of" and not typed[field.name])
        return 2 if field.name == "date" else int(is_rare)

    fields = sorted(fields_of(struct), key=place)
    return [_with_pickers(struct.__name__, field, typed, may_add) for field in fields]


def _with_pickers(command: str, field: Field, typed: Params, may_add: bool) -> Control:
    def picking(control: Control, named: Reference | None) -> Control:
        if named is None:
            return control
        named = replace(named, can_add=named.can_add and may_add)
        return replace(control, widget="pick", names=named, help=picker_help(field.help))

    control, item = picking(_control(field, typed), reference(command, field)), field.shape.item
    if control.names and item:
        codes = [code for text in control.values for code in codes_in(text)]
        return replace(control, widget="picks", values=codes)
    if item and item.struct:
        names = item.struct.__struct_fields__
        rows = [row_in(line, names) for line in control.value.splitlines() if line.strip()]
        columns = [
            replace(
                picking(_control(part, Params()), reference(command, part, within=field)),
                name=(name := f"{field.name}.{part.name}"),
                values=typed.all(name) or [row.get(part.name, "") for row in rows],
            )
            for part in fields_of(item.struct)
        ]
        return replace(control, widget="rows", columns=columns, help=picker_help(field.help))
    if is_new_code(command, field):
        label = _CODE_LABELS.get(field.name) or f"{words(field.name)} code"
        return replace(control, label=label, required=False, blank=ASSIGNED)
    return control


def _control(field: Field, typed: Params) -> Control:
    name, shape = field.name, field.shape
    was = next(iter(typed.all(WAS + name)), None)
    control = Control(
        name,
        field_label(name),
        _widget(field),
        field.required,
        _help(field),
        typed.all(name),
        was=was,
    )
    if shape.kind == "boolean":
        control = replace(control, choices=[("yes", "Yes"), ("no", "No")])
    elif choices := (shape.item or shape).choices:
        control = replace(control, choices=[(str(each), words(str(each))) for each in choices])
    if is_kept_if_omitted(field) and was is None:
        clear = CLEAR + name in typed if shape.nullable else None
        return replace(control, blank="Unchanged", clear=clear)
    has_default = field.default not in (None, (), Day.min, msgspec.UNSET)
    return replace(control, blank=words(cell(field.default))) if has_default else control


def is_kept_if_omitted(field: Field) -> bool:
    """Whether leaving the field out keeps the value that the record has."""
    return not field.required and field.default is msgspec.UNSET


def _widget(field: Field) -> Widget:
    shape = field.shape
    if shape.item:
        by_item: dict[str, Widget] = {"choice": "ticks", "text": "lines", "struct": "lines"}
        return by_item.get(shape.item.kind, "text")
    if shape.kind == "boolean":
        return "tick" if field.default is False else "select"
    by_kind: dict[str, Widget] = {"choice": "select", "date": "date", "note": "lines"}
    is_number = shape.kind in ("integer", "amount", "decimal")
    return "number" if is_number else by_kind.get(shape.kind, "text")


def _help(field: Field) -> str:
    if field.name == "marc" and is_kept_if_omitted(field):
        return "Leave this empty to keep the record, which the book's page shows."
    if field.default == Day.min:
        return "The day it happened, if not today."
    how = _list_help(field.shape.item) if field.shape.item else ""
    return f"{spell_help(field.help)} {how}".strip()


def _list_help(item: Shape) -> str:
    by_kind = {"choice": "", "text": "One to a line.", "list": "Groups go between semicolons."}
    return by_kind.get(item.kind, "Commas between them.")


def as_typed(
    struct: type[msgspec.Struct], values: Mapping[str, Any], *, replaces: bool = False
) -> Params:
    """The values in force as the starting text of a form that changes them, or `replaces` them."""
    start = as_entered(struct, {name: values[name] for name in values.keys() - {"date"}})
    # A field that has no `_was` beside it is sent even if it is left as it is.
    return start.without(WAS + x.name for x in fields_of(struct) if replaces or x.required)


def as_entered(command: type[msgspec.Struct], given: Mapping[str, Any]) -> Params:
    """The fields that a command was given, as the starting text of a form that corrects it."""
    pairs: list[tuple[str, str]] = []
    for field in fields_of(command):
        if field.name in given:
            value, widget = given[field.name], _widget(field)
            if widget == "ticks":
                texts = [cell(each) for each in value or ()]
            elif widget == "tick":
                texts = ["yes"] if value else []
            else:
                texts = [_text(field.shape, value, "\n" if widget == "lines" else None)]
            pairs += [(field.name, text) for text in texts]
            pairs.append((WAS + field.name, ", ".join(texts)))
    return Params(tuple(pairs))


def _text(shape: Shape, value: Any, between: str | None = None) -> str:
    if shape.item and isinstance(value, list | tuple):
        texts = [_text(shape.item, each) for each in value]
        if shape.item.kind == "code":
            return codes_text(texts)
        return (between or ("; " if splits_at_semicolons(shape) else ", ")).join(texts)
    if shape.struct and isinstance(value, dict):
        return row_text(
            {x.name: _text(x.shape, value.get(x.name)) for x in fields_of(shape.struct)}
        )
    return cell(value)


def values_of(struct: type[msgspec.Struct], typed: Params) -> dict[str, Any]:
    """The form's values, as text for the library to check. Unchanged prefilled ones are omitted."""
    values: dict[str, Any] = {}
    for field in fields_of(struct):
        name, text = field.name, typed[field.name]
        was_shown = WAS + name in typed
        if was_shown and _is_as_shown(field, typed):
            continue
        if CLEAR + name in typed:
            values[name] = None
        elif text.strip():
            values[name] = _value(field, typed)
        elif was_shown:
            values[name] = [] if field.shape.item and not field.shape.nullable else None
    return values


def _is_as_shown(field: Field, typed: Params) -> bool:
    was = typed[WAS + field.name]
    if _widget(field) == "ticks":
        return set(typed.all(field.name)) == set(filter(None, was.split(", ")))
    return typed[field.name].splitlines() == was.splitlines()  # Browsers rewrite line endings.


def _value(field: Field, typed: Params) -> str | list[str]:
    given = typed.all(field.name)
    if field.shape.item and _widget(field) == "lines":
        return [line for text in given for line in text.splitlines() if line.strip()]
    return given if field.shape.item and len(given) > 1 else given[-1]
