"""A journal, its publication pattern, its distribution lists and its receipts."""

from typing import Literal

from stackroom.domain.fields import Day, SupplierRef
from stackroom.domain.registers import Record, Register
from stackroom.domain.state import Table, Value

Frequency = Literal["weekly", "biweekly", "monthly", "bimonthly", "quarterly", "annual"]


class JournalDetails(Value):
    title: str
    frequency: Frequency
    copies: int = 1
    issn: str | None = None
    publisher: SupplierRef | None = None
    vendor: SupplierRef | None = None
    transit_days: int = 0
    grace_days: int = 14


class Journal(Record):
    details: JournalDetails

    @property
    def label(self) -> str:
        return self.details.title


class Pattern(Value):
    first_date: Day
    frequency: Frequency
    volume: int
    number: int
    per_volume: int


JOURNALS = Register("journal", Journal, "AddJournal")
PATTERNS = Table("pattern", int, Pattern)
# People in routing order, by journal and copy.
DISTRIBUTIONS = Table("distribution", tuple[int, int], tuple[int, ...])
# The day of receipt, by journal, volume and number.
RECEIPTS = Table("receipt", tuple[int, str, str], Day)
