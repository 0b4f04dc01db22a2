"""Issues as things that leave the shelf: binding units, and loose issues that have been lent."""

from typing import Annotated, Literal

from stackroom.domain.circulation.records import LOANS
from stackroom.domain.core.fields import BookRef, Day, JournalRef, SupplierRef, serial_of
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.journals.numbering import covered

UnitRef = Annotated[int, serial_of("unit")]
UnitStatus = Literal["gathered", "at-bindery", "bound"]


class UnitContents(Value):
    volumes: tuple[str, ...]  # One empty label, if the journal has no volumes.
    numbers: tuple[str, ...]  # With none, the volumes are whole.
    designation: str  # Such as `v.5 no.1-6 (2024)`.
    copy: int = 1

    def has(self, volume: str, number: str, copy: int) -> bool:
        has_number = not self.numbers or any(each in self.numbers for each in covered(number))
        return copy == self.copy and volume in self.volumes and has_number


class UnitStyle(Value):
    title: str  # The one that its issues bear.
    lettering: str
    colour: str | None = None
    instructions: str | None = None


class BindingUnit(Record):
    journal: JournalRef
    contents: UnitContents
    style: UnitStyle
    binder: SupplierRef | None = None
    sent: Day | None = None
    due: Day | None = None
    returned: Day | None = None
    book: BookRef | None = None

    @property
    def label(self) -> str:
        return f"{self.style.title}, {self.contents.designation}"

    @property
    def status(self) -> UnitStatus:
        return "bound" if self.returned else "at-bindery" if self.sent else "gathered"


UNITS = Register("unit", BindingUnit, "GatherIssues")
# By journal and unit.
JOURNAL_UNITS = Table("journal-unit", tuple[int, int], bool)
# By book: its journal, if the book was made by binding issues and so has no description of its own.
BOUND_VOLUMES = Table("bound-volume", int, int)
# By journal, volume, number, part and copy: the uncatalogued book that stands for a loose issue.
LOOSE_ISSUES = Table("loose-issue", tuple[int, str, str, str, int], int, story=5)


def units_of(state: State, journal: int) -> list[BindingUnit]:
    """In the order in which they were gathered."""
    return [UNITS.get(state, unit) for (_, unit), _ in state.scan(JOURNAL_UNITS, journal)]


def is_gathered(units: list[BindingUnit], volume: str, numbers: list[str]) -> bool:
    """Whether some copy of each of these numbers of a volume is in a unit."""
    contents = [unit.contents for unit in units]
    return all(any(x.has(volume, n, x.copy) for x in contents) for n in numbers or [""])


def issues_on_loan(state: State, journal: int, among: UnitContents | None = None) -> list[int]:
    """The books that stand for the journal's loose issues and are on loan."""
    return [
        book
        for (_, volume, number, _, copy), book in state.scan(LOOSE_ISSUES, journal)
        if state.get(LOANS, book) and (among is None or among.has(volume, number, copy))
    ]
