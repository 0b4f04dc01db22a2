"""Records that people know by a code and events know by a serial.

Serials are never reused and are unique across all kinds, so a code can change, or pass to a new
record, without confusing anyone's history.
"""

from typing import ClassVar, Generic, TypeVar

from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal, not_before
from stackroom.domain.core.state import Personal, State, Table, Tables, Value

# The highest serial, and each register's highest numeric code.
HIGHEST = Table("highest", str, int, dated=False, role="counter")
SERIAL = "serial"
LONGEST_COUNTED_CODE = 15
# By the serial of a record that was merged: the record that it was merged into.
MERGED_INTO = Table("merged-into", int, int)
# The same pairs, with the record that was kept first.
ABSORBED = Table("absorbed", tuple[int, int], bool)


class Record(Value, kw_only=True):
    serial: int
    code: str
    added: Day
    # A deleted record stays, so that its past can still be put into words.
    deleted: Day | None = None

    @property
    def label(self) -> str:
        """A title or name to show beside the code."""
        return ""


R = TypeVar("R", bound=Record)


def new_serial(state: State) -> int:
    """The next free serial. An event that makes several records counts on from it."""
    return (state.get(HIGHEST, SERIAL) or 0) + 1


def number_in(code: str) -> int:
    """The code as a number that later ones count on from, or 0."""
    is_counted = code.isascii() and code.isdigit() and len(code) <= LONGEST_COUNTED_CODE
    return int(code) if is_counted else 0


class Register(Generic[R]):
    """All the records of one kind. `field` is the name under which commands give the code."""

    # For a register of people: how its records, and the tables that find them, are erased.
    _records_are: ClassVar[Personal | None] = None
    _serial_in_row: ClassVar[Personal | None] = None
    _serial_in_key: ClassVar[Personal | None] = None

    def __init__(self, kind: str, record: type[R], added_by: str, field: str | None = None) -> None:
        self.kind, self.field, self.added_by = kind, field or kind.replace("-", "_"), added_by
        self.noun = kind.replace("-", " ")
        whole, in_row, in_key = self._records_are, self._serial_in_row, self._serial_in_key
        self.records = Table(kind, int, record, story=1, personal=whole)
        self.codes = Table(f"{kind}.code", str, int, story=1, personal=in_row)
        # By code and serial: the position at which a record with that code was removed.
        self.former = Table(f"{kind}.former", tuple[str, int], int, personal=in_key)
        self.merged_codes = Table(f"{kind}.merged-code", str, int, personal=in_row)
        # Records whose adding has been undone. They can still be traced, and people forgotten.
        self.undone = Table(f"{kind}.undone", int, record, personal=whole)
        self.undone_codes = Table(f"{kind}.undone-code", tuple[str, int], bool, personal=in_key)
        # By the code in lower case and the serial: a code that has capital and small letters.
        # Other codes need no index, because their one spelling in each case can simply be tried.
        self.mixed_case = Table(f"{kind}.mixed-case", tuple[str, int], str, personal=in_key)
        # By a digest of a name or an e-mail address, and the serial of a record that has it.
        self.namesakes = Table(f"{kind}.namesake", tuple[bytes, int], bool, personal=in_key)

    def describe(self, record: R) -> str:
        return f"{self.noun} {record.code}" + (f" ({record.label})" if record.label else "")

    def get(self, state: State, serial: int) -> R:
        return state.need(self.records, serial)

    def ever(self, state: State, serial: int) -> R | None:
        """The record with this serial, even if adding it has been undone."""
        return state.get(self.records, serial) or state.get(self.undone, serial)

    def all(self, state: State) -> list[R]:
        return [record for _, record in state.scan(self.records) if not record.deleted]

    def serial_of(self, state: State, code: str) -> int | None:
        return state.get(self.codes, code)

    def lookup(self, state: State, code: str) -> R | None:
        serial = self.serial_of(state, code)
        return None if serial is None else state.get(self.records, serial)

    def holder(self, state: State, code: str, former: int | None = None) -> R | None:
        """The record with this code, else the last deleted one; `former` counts back over those."""
        if not former and (record := self.lookup(state, code)):
            return record
        undone = (serial for (_, serial), _ in state.scan(self.undone_codes, code))
        removed = sorted((at, serial) for (_, serial), at in state.scan(self.former, code))
        serials, back = [*undone, *(serial for _, serial in removed)], former or 1
        return self.ever(state, serials[-back]) if back <= len(serials) else None

    def surviving(self, state: State, serial: int) -> R:
        """The record with this serial or, if that has been merged, the one that it went into."""
        record = self.get(state, serial)
        while record.deleted and (into := state.get(MERGED_INTO, record.serial)):
            record = self.get(state, into)
        return record

    def with_merged(self, state: State, serial: int) -> list[int]:
        """This serial, then those of all the records that have been merged into it."""
        merged = (each for (_, each), _ in state.scan(ABSORBED, serial))
        return [serial, *(each for one in merged for each in self.with_merged(state, one))]

    # For rules.

    def find(self, state: State, code: str, day: Day, field: str | None = None) -> R:
        """The record that a command of this date names."""
        record = self.lookup(state, code)
        if record is None:
            raise self.unknown(state, code, field)
        if day < record.added:
            not_before(day, record.added, f"{self.describe(record)} was added")
        return record

    def find_as_of(self, state: State, code: str, day: Day) -> R:
        """As `find`, but the record as it was on that date."""
        serial = self.serial_of(state, code)
        record = state.as_of(day).get(self.records, serial) if serial else None
        return record or self.find(state, code, day)

    def merged_away(self, state: State, code: str) -> str | None:
        """What became of the last record with this code, if a merge has freed the code."""
        merged = state.get(self.merged_codes, code)
        if not merged or (day := self.get(state, merged).deleted) != state.changed(
            self.codes, code
        ):
            return None
        into, kept = self.get(state, state.need(MERGED_INTO, merged)), self.surviving(state, merged)
        said = f"{self.noun} {code} was merged into {self.describe(into)} on {day}"
        return said if into.serial == kept.serial else f"{said}, and is now {self.describe(kept)}"

    def unknown(self, state: State, code: str, field: str | None = None) -> Refusal:
        if merged := self.merged_away(state, code):
            return Refusal("unknown-record", f"{merged}; use that one", field or self.field)
        gone = state.changed(self.codes, code)
        why = f" (it was deleted or renumbered on {gone})" if gone else ""
        return Refusal(
            "unknown-record",
            f"there is no {self.noun} {code}{why}; "
            f"check it, or add it with {wording.command(self.added_by)}",
            field or self.field,
        )

    def find_to_change(self, state: State, code: str, day: Day) -> R:
        record = self.find(state, code, day)
        last = state.changed(self.records, record.serial)
        not_before(day, last, f"{self.describe(record)} was last changed")
        return record

    def check_free(self, state: State, code: str, day: Day, field: str | None = None) -> None:
        """Refuse a code that is taken, or that was on this date."""
        if taken := self.lookup(state, code):
            raise Refusal(
                "duplicate",
                f"there is already a record for {self.describe(taken)}; "
                f"change that one, or give another {wording.field(self.field)}",
                field or self.field,
            )
        if removed := state.changed(self.codes, code):
            not_before(day, removed, f"the last {self.noun} {code} was removed")

    def recode(self, state: State, record: R, new_code: str | None, day: Day) -> str:
        """The code that a record has after a change that may give it a new one."""
        if new_code is None or new_code == record.code:
            return record.code
        self.check_free(state, new_code, day, f"new_{self.field}")
        return new_code

    def highest_number(self, state: State) -> int:
        return state.get(HIGHEST, self.kind) or 0

    def code_or_next(self, state: State, code: str | None, day: Day) -> str:
        code = code or str(self.highest_number(state) + 1)
        self.check_free(state, code, day)
        return code

    # For projections.

    def add(self, tables: Tables, record: R) -> None:
        tables.put(self.records, record.serial, record)
        if self.is_listed(record):
            tables.put(self.codes, record.code, record.serial)
        self._count(tables, record.code)

    def update(self, tables: Tables, serial: int, **changes: object) -> None:
        old = self.get(tables, serial)
        new = replace(old, **changes)
        if new.code == old.code:
            tables.put(self.records, serial, new)
        else:
            tables.delete(self.codes, old.code)
            self.add(tables, new)

    def remove(self, tables: Tables, serial: int, day: Day) -> None:
        record = self.get(tables, serial)
        tables.put(self.records, serial, replace(record, deleted=day))
        if self.is_listed(record):
            tables.delete(self.codes, record.code)
            tables.put(self.former, (record.code, serial), tables.position)

    def merge(self, tables: Tables, serial: int, into: int, day: Day) -> None:
        self.remove(tables, serial, day)
        if self.is_listed(record := self.get(tables, serial)):
            tables.put(self.merged_codes, record.code, serial)
        tables.put(MERGED_INTO, serial, into)
        tables.put(ABSORBED, (into, serial), True)

    def is_listed(self, record: R) -> bool:
        """Whether the tables that find a record by its code have rows for this one."""
        return True

    def _count(self, tables: Tables, code: str) -> None:
        if (number := number_in(code)) and number > self.highest_number(tables):
            tables.put(HIGHEST, self.kind, number)
