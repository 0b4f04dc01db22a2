"""Other programs follow the log with the eventsourcing package."""

import signal
import sqlite3
import subprocess
import sys
import tarfile
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
from eventsourcing.application import NotificationLog
from eventsourcing.persistence import Mapper, NotSupportedError
from eventsourcing.system import NotificationLogReader

from stackroom import Library, UsageError
from stackroom.examples import follow_payments

RELEASED = Path(__file__).parent / "released" / "1.0.0" / "library.tar.gz"
# Generation 1, at positions 3 to 7. The book is 100 days late, so 100.00 is owed.
A_FINE = """
    2024-01-01 SetLoanRule days=1 fine_per_day=1
    2024-01-01 AddPerson person=12 name='Example, Ada'
    2024-01-01 AddBook accession=7 title=Optics
    2024-01-01 ChargeBook accession=7 person=12
    2024-04-11 DischargeBook accession=7
"""
# The process dies with its 20th payment written to the table and not yet committed.
KILLED_PART_WAY = """
import itertools, os, signal
from stackroom.examples import follow_payments

update_table, calls = follow_payments.update_table, itertools.count(1)
def update_and_die(cursor, event):
    update_table(cursor, event)
    if next(calls) == 20:
        os.kill(os.getpid(), signal.SIGKILL)
follow_payments.update_table = update_and_die
follow_payments.main()
"""


def events(library, *topics):
    notifications = library.notification_log.select(None, 100_000, topics=topics)
    return list(map(library.mapper.to_domain_event, notifications))


def payments(database):
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute("SELECT day, amount FROM payments ORDER BY 1, 2").fetchall()


def test_a_follower_sees_every_event_and_the_record_that_closes_each_generation(clerk, library):
    clerk.enters(A_FINE)
    library.do("PayFine", person="12", amount="1.50", date="2024-05-01", operator="desk")
    assert isinstance(library.notification_log, NotificationLog)
    assert isinstance(library.mapper, Mapper)
    seen = events(library)
    assert [each.originator_version for each in seen] == list(range(1, 11))
    assert [each.type for each in seen[:3]] == ["CreateLibrary", "Generation", "SetLoanRule"]
    added, paid, closed = seen[3], seen[8], seen[9]
    assert added.data["details"]["name"] == "Example, Ada"
    assert (paid.originator_id, paid.type, paid.date) == ("library", "PayFine", date(2024, 5, 1))
    assert paid.data.items() >= {"person": added.data["person"], "amount": 150}.items()
    assert closed.data.items() >= {"generation": 2, "first": 9, "operator": "desk"}.items()
    assert closed.data["hash"] == library.verify().head


def test_notifications_are_selected_by_id_topic_and_section(clerk, library):
    clerk.enters("\n".join(f"AddBook accession={n} title=Optics" for n in range(300)))
    log = library.notification_log

    def ids(*arguments, **options):
        return [each.id for each in log.select(*arguments, **options)]

    assert ids(0, 2) == [1, 2]
    assert ids(127, 3, inclusive_of_start=False) == [128, 129, 130]
    assert ids(5, 10, stop=6) == [5, 6]
    assert ids(3, 10, topics=["Generation"]) == [303]
    assert ids(304, 10) == ids(2**70, 10) == ids(1, 0) == []
    assert (log["1,10"].next_id, log["301,310"].id) == ("11,20", "301,303")
    reader = NotificationLogReader(log, section_size=101)
    assert [each.id for each in reader.read(start=1)] == list(range(1, 304))


def test_a_person_who_is_forgotten_can_no_longer_be_read(clerk, library):
    clerk.enters("AddPerson person=12 name='Example, Ada'")
    assert events(library, "AddPerson")[0].data["details"]["number"] == "12"
    with Library(library.path) as elsewhere:
        assert elsewhere.do("ForgetPerson", person="12").refused == []
    added, forgotten = events(library, "AddPerson", "ForgetPerson")
    assert added.data["details"] is None
    assert forgotten.data["person"] == added.data["person"]


def test_the_log_cannot_be_written_this_way_or_read_once_closed(library):
    log = library.notification_log
    with pytest.raises(NotSupportedError):
        library.mapper.to_stored_event(events(library)[0])
    library.close()
    with pytest.raises(UsageError, match="closed"):
        log.select(1, 1)


def test_a_released_library_can_be_followed(tmp_path):
    with tarfile.open(RELEASED) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path)
    with Library(tmp_path) as library:
        seen = [x for x in events(library) if x.type != "Generation"]
        audited = [(row["position"], row["type"], row["date"]) for row in library.audit().rows]
    assert len(seen) > 100
    assert [(x.originator_version, x.type, str(x.date)) for x in seen] == audited


def test_the_example_stays_right_through_undoing_and_correcting(clerk, library, tmp_path):
    database = str(tmp_path / "payments.sqlite")
    follower = follow_payments.Payments(library, database)

    def table_after(outcome):
        assert outcome.refused == []
        follower.pull_and_process(follow_payments.LEADER)
        return payments(database)

    clerk.enters(A_FINE)
    first, slip, mended = ("2024-05-01", 150), ("2024-05-02", 4500), ("2024-05-03", 450)
    clerk.enters("2024-05-01 PayFine person=12 amount=1.50")
    assert table_after(clerk.enters("2024-05-02 PayFine person=12 amount=45")) == [first, slip]
    right = {"amount": "4.50", "date": "2024-05-03"}
    assert table_after(library.correct(generation=3, set=right, reason="Slip")) == [first, mended]
    assert table_after(library.undo(generation=2, reason="Not paid")) == [mended]
    assert table_after(library.undo(generation=4, reason="It was 45")) == [slip]
    assert table_after(library.undo(generation=5, reason="It was paid")) == [first, slip]
    assert clerk.reads("fines", "owed") == ["53.50"]
    follower.close()


def test_the_example_resumes_after_a_kill_without_loss_or_doubling(clerk, library, tmp_path):
    clerk.enters(A_FINE)
    clerk.enters("\n".join(f"2024-05-01 PayFine person=12 amount=0.{n:02}" for n in range(1, 51)))
    expected = [("2024-05-01", cents) for cents in range(1, 51)]
    database = tmp_path / "payments.sqlite"
    killed = subprocess.run([sys.executable, "-c", KILLED_PART_WAY, library.path, database])
    assert killed.returncode == -signal.SIGKILL
    assert payments(database) == expected[:19]
    subprocess.run([sys.executable, follow_payments.__file__, library.path, database], check=True)
    assert payments(database) == expected
