"""Which later events build on the ones that an undo or a correction changes."""

from collections.abc import Iterator
from typing import Any

from stackroom.domain.core.messages import Event, Refusal, not_before
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.core.state import State
from stackroom.domain.history.consequences import RECORD_TABLES
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.engine.refold import Cell, Revisit, Writes
from stackroom.store.tables.versions import parts_of

_RECORD_TABLES = frozenset(RECORD_TABLES.values())


class Footprint:
    """What the changed events added and wrote, gathered as the history is walked."""

    def __init__(self) -> None:
        self._added: set[int] = set()
        # Each row of a story, as it was before the first changed event wrote it.
        self._before: dict[Cell, Any] = {}
        self._stories: set[Cell] = set()
        self._stories_of_letters: set[Cell] = set()

    def add(self, visit: Revisit, event: Event, writes: Writes) -> None:
        for table, key in writes:
            if table in _RECORD_TABLES and visit.original.get(table, key) is None:
                self._added.add(key)
        for cell in _rows_of_stories(writes):
            self._before.setdefault(cell, visit.original.get(*cell))
        self._stories.update(_stories_in_steps(writes))
        if event.sends == "letter":
            self._stories_of_letters.update(_stories_in_steps(writes))

    def supports(self, visit: Revisit, event: Event) -> bool:
        """Whether the event names a record that was added, or takes the next step in a story."""
        is_next_step = False
        for cell in _rows_of_stories(visit.writes):
            if cell in self._before:
                found = visit.original.get(*cell)
                if found == self._before[cell] == visit.revised.get(*cell):
                    del self._before[cell]  # That story is over, as when the book has come back.
                else:
                    is_next_step = True
        return is_next_step or not self._added.isdisjoint(serials_in(type(event))(event))

    def shares_a_story(self, visit: Revisit, event: Event) -> bool:
        """For stories whose steps are rows of their own, and need not build on each other.

        A letter builds only on earlier letters, as a second reminder does on the first.
        """
        stories = self._stories_of_letters if event.sends == "letter" else self._stories
        return not stories.isdisjoint(_stories_in_steps(visit.writes))


def _rows_of_stories(writes: Writes) -> Iterator[Cell]:
    return ((table, key) for table, key in writes if table.story == len(parts_of(key)))


def _stories_in_steps(writes: Writes) -> Iterator[Cell]:
    for table, key in writes:
        if 0 < table.story < len(parts_of(key)):
            yield table, key[: table.story]


def check_named_records(event: Event, state: State, own: Writes) -> None:
    """Refuse an event that names a record which is not there, or not yet."""
    for kind, register in REGISTERS.items():
        for serial in serials_in(type(event), kind)(event):
            if record := state.get(register.records, serial):
                not_before(event.date, record.added, f"{register.describe(record)} was added")
            elif (register.records, serial) not in own:
                raise Refusal("unknown-record", f"adding its {register.noun} has been undone")


def check_codes_kept(old: Writes, new: Writes) -> None:
    """Refuse to give a record another number just because its own has been taken."""
    for register in REGISTERS.values():
        was, now = (
            {each.row: code for (table, code), each in writes.items() if table is register.codes}
            for writes in (old, new)
        )
        for serial, code in was.items():
            if serial and now.get(serial, code) != code:
                raise Refusal("duplicate", f"another {register.noun} would have the number {code}")
