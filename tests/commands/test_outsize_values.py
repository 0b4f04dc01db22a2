"""Whatever is accepted, however outlandish, leaves a library that still answers."""

import pytest


@pytest.mark.parametrize("scanned", ["9770000001009", "9" * 30])
@pytest.mark.parametrize("field", ["volume=1 number", "number=1 volume"])
@pytest.mark.parametrize("predicted", [False, True])
def test_a_barcode_scanned_as_an_issues_number_breaks_no_report(clerk, field, scanned, predicted):
    clerk.enters("AddJournal journal=J title=Letters frequency=monthly")
    if predicted:
        clerk.enters("SetPattern journal=J first_date=2024-01-01 volume=1 number=1 per_volume=12")
    clerk.enters(
        f"ReceiveIssue journal=J volume=1 number=2\nReceiveIssue journal=J {field}={scanned}"
    )
    assert scanned in str(clerk.library.report("issues", journal="J", as_of="2024-06-01").rows)
    for name in ("holdings", "volumes", "journal-catalogue", "reminders"):
        clerk.library.report(name, as_of="2024-06-01")


def test_a_book_with_a_long_volume_statement_can_be_held_once(clerk):
    clerk.enters(f"""
        AddPerson person=1 name=Alder
        AddPerson person=2 name=Birch
        AddBook accession=7 title=Optics volume={"ü" * 600}
        ChargeBook accession=7 person=1
        PlaceHold accession=7 person=2
    """)
    assert clerk.is_refused("PlaceHold accession=7 person=2").code == "duplicate"
