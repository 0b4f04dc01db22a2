"""How rules and projections see the library: typed tables, at the present or on a past day."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, Literal, Protocol, TypeVar, dataclass_transform

import msgspec

from stackroom.domain.core.fields import Day

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


@dataclass_transform(frozen_default=True, field_specifiers=(msgspec.field,))
class Value(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """A table's row, or a part of a command or an event."""


@dataclass(frozen=True)
class Personal:
    """Marks a table whose keys or rows say who someone is. Such a table must be dated.

    When a person is forgotten, their rows are erased where they lie, without a replay. What is
    left must be what a replay would write without their details.
    """

    # Whose a key and its row are. None, for a deletion, stands for whoever had the row before.
    owner: Callable[[Any, Any], int | None]
    erased: Callable[[Any], Any] | None = None  # What is left of a row, if anything is.


@dataclass(frozen=True, eq=False)
class Table(Generic[K, V]):
    """Keys are whole numbers, short strings, dates or tuples of those.

    A table that is not `dated` keeps only the present. Rules may use it, for a running total
    say; it cannot answer for a past day, and no dated row may be computed from it.

    A `packed` table is dated, and far cheaper to write. Reading one of its rows costs as much as
    reading all whose keys have the same first part, so those should be hundreds at most.

    The last two options tell `undo` and `correct` how to treat the table. `story` is for tables
    that follow one thing through its steps, such as a loan: it counts the leading parts of the
    key that name the thing. A later step depends on an earlier one. `role` is one of:

    - `counter`: the highest number handed out. It never goes down, so none is used twice.
    - `lasting`: a row stays when its event is undone, because later events refer to it.
    - `global`: projections read it for events that name nothing in its key.
    """

    name: str
    key: type[K]
    row: type[V]
    dated: bool = True
    packed: bool = False
    story: int = 0
    role: Literal["counter", "lasting", "global"] | None = None
    personal: Personal | None = None


class State(Protocol):
    def get(self, table: Table[K, V], key: K) -> V | None: ...

    def need(self, table: Table[K, V], key: K) -> V:
        """A row that another row or an event refers to, and that therefore exists."""

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        """The rows whose keys begin with `prefix`, and whose next part is at least `since`.

        Numbers and dates come in order; strings do not.
        """

    def changed(self, table: Table[K, V], key: K) -> Day | None:
        """The date of the event that last wrote or deleted a row."""

    def last_use(self, serial: int) -> Day | None:
        """The latest date of any event that names a record. For rules, not for reports."""

    def as_of(self, day: Day) -> "State":
        """What was true at the end of a day."""


class Tables(State, Protocol):
    """The state as a projection has it, open for writing."""

    @property
    def position(self) -> int:
        """The position of the event being projected. It is a handy key for a row written once."""

    def put(self, table: Table[K, V], key: K, row: V) -> None: ...

    def delete(self, table: Table[K, V], key: K) -> None: ...
