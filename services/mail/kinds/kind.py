"""What each kind of message must say of itself.

A message is known by the position of its entry and by a *part*, a number that tells it from the
entry's other messages. For a reader the part is a place in a list and never their serial, so the
outbox holds nothing about them. The text is made afresh whenever it is needed.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import R, Register
from stackroom.domain.core.state import State
from stackroom.formats.writing.pieces import Addressee
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing
from stackroom.projections.reports.declaration import Cut, Row
from stackroom.projections.reports.index import report_named
from stackroom.projections.reports.running import run_report
from stackroom.store.log import clock

SIGNATURE = "$library\n$address"


@dataclass(frozen=True)
class Content:
    """What a message says, before the library's wording is put round it."""

    subject: str
    details: str
    listing: Listing | None = None  # The same as a report, to print.


class MessageKind(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    about: ClassVar[str]  # For Settings: when one is sent.
    entries: ClassVar[tuple[str, ...]]  # The types of event that it may follow from.
    body: ClassVar[str]  # The standard wording.
    sample: ClassVar[Content]
    headings: ClassVar[tuple[str, ...]] = ()  # Whole lines of its details that can be reworded.
    is_printable: ClassVar[bool] = True  # Whether it goes on paper when it cannot be mailed.
    is_same_for_all: ClassVar[bool] = False

    @abstractmethod
    def parts(self, snapshot: Snapshot, position: int, event: Event) -> dict[int, int]:
        """The serial of each message's addressee, by part. Later entries must not change it."""

    def serial(self, event: Event, part: int) -> int | None:
        """The addressee of one part, if that can be told without working out all the parts."""
        return None

    @abstractmethod
    def addressee(self, state: State, serial: int) -> Addressee | None:
        """With their present address. None if they have been deleted."""

    def is_wanted(self, state: State, event: Event, serial: int) -> bool:
        """Whether the addressee still asks for such messages."""
        return True

    @abstractmethod
    def content(self, snapshot: Snapshot, event: Event, serial: int) -> Content | None:
        """None if nothing is left to say, as when the overdue book has come back."""

    def reason_to_hold(self, snapshot: Snapshot, position: int, event: Event) -> str | None:
        """Why someone should look at these messages before they go."""
        return None


def living(register: Register[R], state: State, serial: int) -> R | None:
    """The record, or the one that it was merged into, unless that has been deleted or undone."""
    record = register.surviving(state, serial) if state.get(register.records, serial) else None
    return record if record and not record.deleted else None


def listing_of(snapshot: Snapshot, name: str, rows: Callable[[Cut], Iterable[Row]]) -> Listing:
    """Today's report of this name, with rows of the caller's choosing."""

    def chosen(cut: Cut, options: Any) -> Iterable[Row]:
        return rows(cut)

    report = replace(report_named(name), rows=chosen)
    return run_report(snapshot, report, report.options(), snapshot.head, clock.today())[0]
