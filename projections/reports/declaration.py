"""How a report is declared. Every output format derives from the declaration."""

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, Protocol, TypeAlias, TypeVar

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import R, Register
from stackroom.domain.core.state import State, Value
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.projections.engine.link_codec import LinkCodec
from stackroom.store.log.chain import Generation


class Options(Value):
    """A report's options, declared as a command's fields are."""


class Row(Value, kw_only=True):
    """A report's columns. `Money` and serial fields are shown as amounts and codes."""

    # No column: what `--issue` remembers of this row. It must not say who anyone is.
    item: str = ""


class LogReader(Protocol):
    """For the few reports that are about the log itself, or about what has been unlinked."""

    @property
    def tables(self) -> State: ...

    @property
    def codec(self) -> LinkCodec: ...

    def positions_of(self, serial: int) -> list[int]: ...

    def event(self, position: int) -> Event: ...

    def generation_of(self, position: int) -> Generation: ...


@dataclass(frozen=True)
class Cut:
    """The library as a report sees it."""

    state: State
    date: Day  # The report's date, for lateness and fines.
    known: State  # Every day, as known at the same generation; for codes that changed since.
    log: LogReader
    present: State | None = None  # At the latest generation only; see `present_for`.
    position: int = sys.maxsize  # The last position of the log that is known.

    def present_for(self, serial: int) -> State | None:
        """The tables that are not dated, if the cut holds every event that names this record.

        Only for finding its rows sooner: a report must give the same without them.
        """
        if self.present and (self.present.last_use(serial) or Day.min) <= self.date:
            return self.present
        return None

    def find(self, register: Register[R], code: str) -> R:
        """The record that an option names, by its code at the cut or else by its later one."""
        record = register.lookup(self.state, code)
        if record is None and (later := register.lookup(self.known, code)):
            record = self.state.get(register.records, later.serial)
        if record is None:
            raise register.unknown(self.state, code)
        return record

    def issues_of(self, report: str) -> list[ReportIssued]:
        """Each time that a report was issued, oldest first.

        An issue counts from the day that it was made up to, even if it was printed later.
        """
        every = (issued for _, issued in self.known.scan(ISSUED, report))
        return [issued for issued in every if min(issued.as_of, issued.date) <= self.date]

    def already_issued(self, report: str) -> set[str]:
        """The `item` of every row that any of those issues had."""
        return {item for issued in self.issues_of(report) for item in issued.items}


Opts = TypeVar("Opts", bound=Options)
RowT = TypeVar("RowT", bound=Row)

# What an erasure can change in a report.
#   cells: those that name the readers.
#   rows: it can also drop rows, or move what they hold to rows that say "unlinked".
#   anything: it can change a row and leave no sign.
#   counts: the report names nobody, and only the rows of the group `recounted` can change.
Reach: TypeAlias = Literal["cells", "rows", "anything", "counts"]


@dataclass(frozen=True)
class Report(Generic[Opts, RowT]):
    name: str
    title: str
    options: type[Opts]
    row: type[RowT]
    rows: Callable[[Cut, Opts], Iterable[RowT]]  # Pure. Its docstring is the report's help.
    example: str = ""  # Options after `stackroom report NAME`.
    aliases: tuple[str, ...] = ()
    # Raise it when a release changes the rows that the same history gives.
    layout: int = 1
    unlinking_changes: Reach | None = None
    recounted: str | None = None
    # For print: the column whose values become headings, and the columns to add up.
    group: str | None = None
    totals: tuple[str, ...] = ()
    # For a report that prints as letters, slips or cards: its module in formats/writing/documents.
    document: str | None = None
    # Columns left out of tables, pages and PDF, and kept in JSON, CSV and XLSX.
    unprinted: tuple[str, ...] = ()

    def reach_of_unlinking(self, *, of_chosen_readers: bool) -> Reach | None:
        """An unlinked loan drops out of a list that is limited to its reader."""
        is_dropped = of_chosen_readers and self.unlinking_changes == "cells"
        return "rows" if is_dropped else self.unlinking_changes

    def without_recounted(self, rows: Iterable[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
        if not (self.group and self.recounted):
            return list(rows)
        return [row for row in rows if row.get(self.group) != self.recounted]
