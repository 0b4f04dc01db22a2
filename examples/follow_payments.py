"""Keep a SQLite table of fine payments up to date, with the eventsourcing package's `Follower`.

    python examples/follow_payments.py LIBRARY DATABASE [--watch]

Each run goes on from where the last one stopped. Read the result with any SQLite client:

    SELECT day, sum(amount) FROM payments GROUP BY day
"""

import argparse
import time
from collections.abc import Sequence
from typing import Any

from eventsourcing.application import ProcessingEvent
from eventsourcing.dispatch import singledispatchmethod
from eventsourcing.persistence import StoredEvent
from eventsourcing.sqlite import SQLiteCursor, SQLiteFactory, SQLiteProcessRecorder
from eventsourcing.system import Follower

from stackroom import Library, LoggedEvent

LEADER = "stackroom"
POLL_SECONDS = 1.0

# Every version of a payment is kept, because an undo can bring an earlier one back.
SCHEMA = [
    """CREATE TABLE IF NOT EXISTS payment_versions (
        version INTEGER NOT NULL, day TEXT NOT NULL, person INTEGER NOT NULL,
        amount INTEGER NOT NULL, counts INTEGER NOT NULL)""",
    "CREATE INDEX IF NOT EXISTS payments_by_version ON payment_versions (version)",
    """CREATE VIEW IF NOT EXISTS payments AS
        SELECT day, person, amount FROM payment_versions WHERE counts""",
]


def update_table(cursor: SQLiteCursor, event: LoggedEvent) -> None:
    if event.type == "PayFine":
        # A corrected version counts only once the swap that follows it says so.
        counts = event.replaces is None
        day, person, amount = event.date.isoformat(), event.data["person"], event.data["amount"]
        cursor.execute(
            "INSERT INTO payment_versions VALUES (?, ?, ?, ?, ?)",
            (event.originator_version, day, person, amount, counts),
        )
    for swap in event.swaps:
        cursor.execute("UPDATE payment_versions SET counts = 0 WHERE version = ?", (swap.before,))
        cursor.execute("UPDATE payment_versions SET counts = 1 WHERE version = ?", (swap.after,))


class PaymentsRecorder(SQLiteProcessRecorder):
    """Changes the table and records the position reached in one transaction.

    That is why a follower that is killed neither loses an event nor applies one twice.
    """

    def construct_create_table_statements(self) -> list[str]:
        return [*super().construct_create_table_statements(), *SCHEMA]

    def _insert_events(
        self, c: SQLiteCursor, stored_events: Sequence[StoredEvent], **kwargs: Any
    ) -> Sequence[int] | None:
        update_table(c, kwargs["followed"])
        return super()._insert_events(c, stored_events, **kwargs)


class Payments(Follower[str]):
    topics = ("PayFine", "Undo", "Correct")
    pull_section_size = 500

    def __init__(self, library: Library, database: str) -> None:
        super().__init__({"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": database})
        self.follow(LEADER, library.notification_log)
        self.mappers[LEADER] = library.mapper

    def construct_recorder(self) -> PaymentsRecorder:
        assert isinstance(self.factory, SQLiteFactory)
        recorder = PaymentsRecorder(self.factory.datastore)
        recorder.create_table()
        return recorder

    @singledispatchmethod
    def policy(self, domain_event: LoggedEvent, processing_event: ProcessingEvent[str]) -> None:
        processing_event.collect_events(followed=domain_event)


def main() -> None:
    parser = argparse.ArgumentParser(description="Copy a library's fine payments into SQLite.")
    parser.add_argument("library", help="the library's folder")
    parser.add_argument("database", help="the SQLite file, which is made if need be")
    parser.add_argument("--watch", action="store_true", help="keep following until stopped")
    arguments = parser.parse_args()
    with Library(arguments.library) as library:
        follower = Payments(library, arguments.database)
        follower.pull_and_process(LEADER)
        while arguments.watch:
            time.sleep(POLL_SECONDS)
            follower.pull_and_process(LEADER)
        follower.close()


if __name__ == "__main__":
    main()
