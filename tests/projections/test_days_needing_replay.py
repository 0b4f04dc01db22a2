"""A projection that breaks the rule for dated rows must cost time, not truth."""

from datetime import date

from stackroom.domain.core.state import Table
from stackroom.domain.people.registration import PersonAdded
from stackroom.projections.dispatch import steps_for
from stackroom.projections.engine import refold


def test_a_late_event_that_reads_a_later_row_is_answered_by_replay(clerk, monkeypatch):
    head_count = Table("head-count", int, int)

    def count(event, tables):
        tables.put(head_count, 0, (tables.get(head_count, 0) or 0) + 1)

    def steps_and_count(event):
        return [*steps_for(event), *([count] if event is PersonAdded else [])]

    monkeypatch.setattr(refold, "steps_for", steps_and_count)
    clerk.enters("2024-03-01 AddPerson person=1 name=A\n2024-01-01 AddPerson person=2 name=B")

    def counts(snapshot):
        for month in (2, 3):
            with snapshot.state(snapshot.head, date(2024, month, 1)) as state:
                yield state.get(head_count, 0)

    assert clerk.library._workspace.read(lambda snapshot: list(counts(snapshot))) == [1, 2]
