"""Letting a corrected entry name a record that was entered after it, with an earlier date.

The right fund or borrower is often added only once the mistake has been noticed.
"""

from collections.abc import Iterable
from datetime import date
from typing import Any

from stackroom.domain.core.registers import Record
from stackroom.domain.history.consequences import running_totals
from stackroom.domain.kinds import REGISTERS
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.revision import Rehearsal
from stackroom.store.tables.rows import Rows
from stackroom.store.tables.versions import Version
from stackroom.store.tables.views import Overlay, View

_RECORD_TABLES = frozenset(register.records for register in REGISTERS.values())


class WithLaterRecords(Overlay):
    """The state before a position, in which a later record is found by its serial."""

    def __init__(self, base: View, present: StoredTables, position: int) -> None:
        super().__init__(base)
        self._present, self._position = present, position

    def cut(self, position: int, day: date) -> View:
        return WithLaterRecords(self._base.cut(position, day), self._present, self._position)

    def last_use(self, serial: int) -> date | None:
        return self._base.last_use(serial)

    def naming(self, records: Iterable[tuple[str, int]]) -> View:
        """The same state, in which any of these that came later is found by its code as well."""
        wider = Rehearsal(self)
        for kind, serial in records:
            register = REGISTERS[kind]
            if self._base.get(register.records, serial) is None:
                record: Record | None = self.get(register.records, serial)
                if record:
                    wider.day = record.added.toordinal()
                    wider.put(register.codes, record.code, serial)
                    for table, key in running_totals(self, kind, serial):
                        wider.put(table, key, self._present.get(table, key))
        return wider if wider.writes else self

    def _own(self, rows: Rows, key: Any) -> Version[Any] | None:
        if rows.spec not in _RECORD_TABLES or self._base._version(rows, key).row:
            return None
        versions = rows.versions_from(key, 0)
        return versions[0] if versions and versions[0].position > self._position else None

    def _own_keys(self, rows: Rows, prefix: tuple[object, ...], since: object) -> Iterable[Any]:
        return ()
