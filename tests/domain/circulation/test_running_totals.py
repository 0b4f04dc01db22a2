"""The tables that spare the desk a long read agree with the rows that they are worked out from."""

from datetime import date, timedelta

from stackroom.domain.circulation.calendar import calendar_in, calendar_on
from stackroom.domain.circulation.fines import owed_from
from stackroom.domain.people.records import PEOPLE


def test_the_calendar_for_a_day_is_that_of_the_entries_made_by_then(clerk, library):
    clerk.enters("""
        2024-01-05 SetClosedWeekdays weekdays=sat,sun
        2024-01-09 CloseDays first=2024-02-01 last=2024-02-09 yearly=yes
        2024-01-07 OpenDays first=2024-02-03
    """)
    mistake = clerk.enters("2024-01-11 CloseDays first=2024-03-01")
    library.undo(generation=mistake.generation, reason="Open after all")

    def compare(snapshot):
        for day in (date(2024, 1, 1) + timedelta(n) for n in range(14)):
            assert calendar_on(snapshot.tables, day) == calendar_in(snapshot.tables.as_of(day))

    library._workspace.read(compare)


def test_a_balance_is_the_sum_of_its_postings_from_any_day(fining, library):
    fining.enters("""
        ChargeBook accession=1 person=1
        ChargeBook accession=2 person=1
        2024-01-21 DischargeBook accession=1
        2024-01-25 PayFine person=1 amount=4
        2024-01-14 DischargeBook accession=2
    """)

    def owed(snapshot):
        person = PEOPLE.lookup(snapshot.tables, "1").serial
        return [owed_from(snapshot.tables, person, date(2024, 1, day)) for day in (13, 21, 25)]

    assert library._workspace.read(owed) == [[0, 300, 1300, 900], [1300, 900], [900]]
