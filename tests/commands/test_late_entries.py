"""A later change holds back a late entry only if the two have to do with each other."""

import pytest
from support import commands

OPENING = """
    AddPerson person=12 name=Ada location=1A
    AddBook accession=7 title=Optiks call_number=QC1
    AddSupplier supplier=V1 name=Alpha kind=vendor
    AddSupplier supplier=V2 name=Beta kind=vendor
    AddJournal journal=J title=Letters frequency=monthly vendor=V1
    AddFund fund=F name=Physics
    AllocateFund fund=F amount=100
    PlaceOrder title=Atoms vendor=V1 fund=F price=10 copies=2
"""
DAYS = ("2024-05-31", "2024-06-01", "2024-07-01")


@pytest.mark.parametrize(
    ("july", "june", "record", "fields", "expected"),
    [
        (
            "ChangePerson person=12 location=2B",
            "ChangePerson person=12 name=Ida",
            ("person", "12"),
            ("name", "location"),
            [("Ada", "1A"), ("Ida", "1A"), ("Ida", "2B")],
        ),
        (
            "ChangeBook accession=7 call_number=QC2",
            "ChangeBook accession=7 title=Optics",
            ("book", "7"),
            ("title", "call_number"),
            [("Optiks", "QC1"), ("Optics", "QC1"), ("Optics", "QC2")],
        ),
        (
            "ChangeJournal journal=J vendor=V2",
            "RetitleJournal journal=J title=Review",
            ("journal", "J"),
            ("title", "vendor"),
            [("Letters", "V1"), ("Review", "V1"), ("Review", "V2")],
        ),
        (
            "ChangeOrder order=1 notes=Rush",
            "ReceiveOrder order=1 invoice=A cost=20",
            ("order", "1"),
            ("receipts", "notes"),
            [(0, None), (1, None), (1, "Rush")],
        ),
    ],
)
def test_a_late_entry_goes_in_ahead_of_a_change_to_other_fields(
    library, clerk, july, june, record, fields, expected
):
    def seen(day, **cut):
        values = map(library.show(*record, as_of=day, **cut).record.get, fields)
        return tuple(len(value) if isinstance(value, list) else value for value in values)

    clerk.enters(OPENING)
    clerk.enters(july, "2024-07-01")
    believed = [seen(day) for day in DAYS]
    late = clerk.enters(june, "2024-06-01")
    assert late.accepted == 1
    assert [seen(day) for day in DAYS] == expected
    assert [seen(day, generation=2) for day in DAYS] == believed
    assert library.submit(commands(june), date="2024-06-01").duplicate_of == late.generation
    assert library.verify().problems == []
    assert library.undo(generation=late.generation, reason="Test").refused == []
    assert [seen(day) for day in DAYS] == believed


@pytest.mark.parametrize(
    ("july", "june"),
    [
        ("ChangePerson person=12 name=Eva", "ChangePerson person=12 name=Ida"),
        ("ChangeBook accession=7 call_number=QC2", "DeleteBook accession=7"),
        ("ChangeOrder order=1 price=12", "ReceiveOrder order=1 invoice=A cost=10 copies=1"),
    ],
)
def test_it_is_refused_if_the_later_change_builds_on_what_it_would_alter(
    library, clerk, july, june
):
    clerk.enters(OPENING)
    clerk.enters(july, "2024-07-01")
    outcome = library.submit(
        commands(f"{june}\nAddFund fund=G name=G"), date="2024-06-01", keep_going=True
    )
    assert [each.code for each in outcome.refused] == ["out-of-order"]
    assert library.report("corrections").rows == []
