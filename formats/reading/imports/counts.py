"""The outcome of an import."""

from decimal import Decimal

import msgspec

from stackroom.commands.outcome import Outcome


class Columns(msgspec.Struct, frozen=True):
    """How a file was understood."""

    file: str
    used: dict[str, str]  # Each field's column, or its MARC subfield.
    ignored: list[str]


class Tally(msgspec.Struct, frozen=True):
    """A line of the reconciliation. The library's count is of the records that the files name."""

    what: str
    in_file: int | Decimal  # A count, or an amount of money.
    in_library: int | Decimal


class Imported(Outcome, kw_only=True):
    """`accepted` counts commands, those for headings too. The counts here are of records."""

    records: int = 0  # In the files. One MARC record or one row may be several copies.
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    repeated: int = 0  # The same as an earlier record of this import.
    columns: list[Columns] = []
    reconciliation: list[Tally] = []  # Empty if a refusal kept the import from being saved.
