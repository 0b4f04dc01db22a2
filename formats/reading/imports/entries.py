"""The base class of the importers, and the entries that they are given."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeAlias

import msgspec
from msgspec import field

from stackroom.commands.values import parse_struct
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports.counts import Tally
from stackroom.formats.writing.rejects import Place, Raw

if TYPE_CHECKING:
    from stackroom.formats.reading.imports.holdings import Holdings

Verdict: TypeAlias = Literal["added", "changed", "unchanged", "repeated"]
# Yields one entry's commands, each decided before the next is asked for, and returns the verdict.
Steps: TypeAlias = Generator[Command, None, Verdict]
Values: TypeAlias = dict[str, Any]  # By field. None clears a field, and one left out is kept.
NEVER = "never"  # For a date that a file gives as NEVER, or in the year 9999.


class ImportEntry(msgspec.Struct, gc=False):
    """One row, or one copy from a MARC record."""

    file: str
    line: int
    raw: Raw
    values: Values = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    general: list[str] = field(default_factory=list)  # Warnings to give once for its file.
    fault: str | None = None  # Why it cannot be imported at all.
    marc: str | None = None
    # If it overwrites what looks like a different record: that record, and the new name or title.
    overwrites: tuple[str, str] | None = None
    implied: frozenset[str] = frozenset()  # A copy's fields that come from its title's record.
    parts: tuple[int, ...] = ()  # The lines of further MARC records that were joined to this one.
    on_loan: bool = False  # The file says that the copy is, which the reconciliation counts.
    holdings: "Holdings | None" = None  # A journal's.
    is_parsed: bool = False  # Whether `Importer.prepare` has checked its values.
    place: Place = ("", 0)  # Importers keep it in several collections, which share it.

    def __post_init__(self) -> None:
        self.place = self.file, self.line

    def leave_out(self, name: str, why: str) -> None:
        self.values.pop(name, None)
        self.warnings.append(f"{why}; the record is taken without it")


@dataclass(frozen=True)
class Layout:
    """What a table of one kind of record may hold."""

    kinds: Mapping[str, str]  # Each field's kind, as in `Shape`.
    names: Mapping[str, str]  # Its columns' usual names besides its own, the likeliest first.
    needs: tuple[tuple[str, ...], ...]  # One field of each group.
    vital: tuple[str, ...]  # A bad value in any other is only a warning.
    endless: tuple[str, ...] = ()  # The dates that may be `NEVER`. In any other, that means none.


class Importer:
    """Lives for one attempt at one import, while the library is locked."""

    layout: ClassVar[Layout]
    day: Day  # The date of the import, which is set before the first entry is taken.

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        self.state, self._protected = state, protected

    @classmethod
    def prepare(cls, entry: ImportEntry) -> None:
        """Do ahead, and perhaps in another process, what does not depend on the library."""

    def arranged(self, entries: list[ImportEntry]) -> list[ImportEntry]:
        """A table's entries, in the order in which to take them."""
        return entries

    def take(self, entry: ImportEntry) -> Steps:
        """Raises `Refusal` for an entry that cannot be made into a command."""
        raise NotImplementedError

    def stored_record(self, number: str, agency: str) -> str | None:
        """The MARC record that the library has with this 001, and perhaps this 003."""
        return None

    def note_unread(self, entry: ImportEntry) -> None:
        """An entry with a fault is never taken, but it counts as being in the file."""

    def reconciliation(self) -> list[Tally]:
        """Asked for once every entry has been taken."""
        return []

    @classmethod
    def checked(
        cls, entry: ImportEntry, struct: type[msgspec.Struct], **standing_in: str
    ) -> Values:
        """The entry's values for a command's fields, parsed. Invalid optional ones are left out."""
        fields = _field_names(struct)
        while True:
            given = {name: value for name, value in entry.values.items() if name in fields}
            try:
                parsed = parse_struct(struct, standing_in | given, "this record")
            except Refusal as refusal:
                if refusal.field not in given or refusal.field in cls.layout.vital:
                    raise
                entry.leave_out(refusal.field, refusal.message)
            else:
                return {name: getattr(parsed, name) for name in given}

    def differing(self, wanted: Values, held: Callable[[str], object]) -> Values:
        return {
            name: value
            for name, value in wanted.items()
            if name not in self._protected and _plain(value) != _plain(held(name))
        }


@cache
def _field_names(struct: type[msgspec.Struct]) -> frozenset[str]:
    return frozenset(struct.__struct_fields__)


def is_yes(cell: str | None) -> bool:
    return (cell or "").casefold() not in ("", "0", "no", "n", "false")


def present(values: Values) -> Values:
    return {name: value for name, value in values.items() if value is not None}


def _plain(value: object) -> object:
    return None if value is False or value == () else value
