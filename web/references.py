"""Which fields of a command or a report name a record, and so get a picker."""

from dataclasses import dataclass

from stackroom.domain.core.shapes import Field
from stackroom.domain.kinds import REGISTERS

# A field that is marked as a code, and has one of these names, holds the code of such a record.
_KINDS = {register.field: kind for kind, register in REGISTERS.items()} | {
    **dict.fromkeys(("people", "requester"), "person"),
    **dict.fromkeys(("vendor", "binder", "to"), "supplier"),
    **dict.fromkeys(("from_fund", "to_fund"), "fund"),
    **dict.fromkeys(("orders", "standing_order"), "order"),
    "accessions": "book",
    "copy_of": "title",
    "merged_into": "journal",
    "other_subjects": "subject-group",
    "publisher": "publisher",
    "subjects": "subject",
    "units": "unit",
}
# The fields whose names mean another kind of record in these commands.
_OTHER_KINDS = {
    ("AddJournal", "subject"): "subject-group",
    ("ChangeJournal", "subject"): "subject-group",
    ("MergePeople", "into"): "person",
    ("MergeSubjects", "into"): "subject",
    ("MergeSuppliers", "into"): "supplier",
    ("MergeTitles", "accession"): "title",
    ("MergeTitles", "into"): "title",
    ("PlaceHold", "accession"): "title",
}
# The kind of record that each command makes. Its field for that kind holds a new code.
MAKES = {register.added_by: kind for kind, register in REGISTERS.items()} | {
    "ChargeToGuest": "person",
    "PlaceStandingOrder": "order",
    "ReceiveBoundVolume": "book",
    "ReceiveStandingItem": "order",
    "ShelveOrder": "book",
}
# Only commands that begin so may name a record which is not on file yet, and add it in passing.
_ADDING_VERBS = ("Add", "Change", "Place", "Request", "Renew", "Shelve", "Lend", "Allocate")
_ADDING_COMMANDS = {"ChargeBook", "EnterInvoice", "RecordInvoice", "SendToBindery"}


@dataclass(frozen=True)
class Reference:
    kind: str
    can_add: bool


def reference(command: str, field: Field, within: Field | None = None) -> Reference | None:
    """What a field names, if it holds the code of an existing record or a list of them.

    `within` is the list of which the field is a column.
    """
    kind = _OTHER_KINDS.get((command, field.name)) or _KINDS.get(field.name)
    if not kind or (field.shape.item or field.shape).kind != "code":
        return None
    if not within and is_new_code(command, field):
        return None
    adds = command.startswith(_ADDING_VERBS) or command in _ADDING_COMMANDS
    # A book or a journal that a command works on has to be there already, unless it is lent.
    is_worked_on = kind in ("book", "journal") and command != "ChargeBook"
    is_changed = not within and command == f"Change{kind.title().replace('-', '')}"
    return Reference(kind, can_add=adds and not is_worked_on and not is_changed)


def is_new_code(command: str, field: Field) -> bool:
    """Whether the field holds the code to give to the record that the command makes."""
    return command in MAKES and field.name.removesuffix("s") == (
        REGISTERS[MAKES[command]].field.removesuffix("s")
    )
