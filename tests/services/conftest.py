from datetime import datetime, timedelta

import pytest

from stackroom.store.log import clock


class Time:
    def __init__(self):
        self.now = datetime.fromisoformat("2024-03-01T09:00+00:00")

    def passes(self, **length):
        self.now += timedelta(**length)


@pytest.fixture
def time(monkeypatch):
    """Ask for it before `library`, so that the library is made on this clock."""
    time = Time()
    monkeypatch.setattr(clock, "now", lambda: time.now)
    return time


@pytest.fixture
def overdue(time, clerk):
    """Ada and Ben each have a book that was due on 1 February."""
    clerk.enters("""
        ChangeLibrary name='Example Library' email=desk@example.org
        AddPerson person=1 name=Ada email=ada@example.org
        AddPerson person=2 name=Ben email=ben@example.org
        AddBook accession=7 title=Lenses
        AddBook accession=8 title=Knots
        ChargeBook accession=7 person=1 due=2024-02-01
        ChargeBook accession=8 person=2 due=2024-02-01
    """)
