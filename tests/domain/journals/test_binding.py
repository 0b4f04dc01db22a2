"""Binding issues into a volume, and lending them before and after."""

import pytest


@pytest.fixture
def shelved(serials):
    """All of v.5 has come but no.3. It is January of the next year."""
    numbers = (n for n in range(1, 13) if n != 3)
    serials.enters(
        "\n".join(f"2024-{n:02}-20 ReceiveIssue journal=J volume=5 number={n}" for n in numbers)
    )
    serials.enters("""
        AddSupplier supplier=B name='Example Bindery' kind=vendor address='2 Glue Lane'
        AddPerson person=1 name=Alder
        ChangeJournal journal=J class_number=QC717
        SetLoanRule loan_class=loose-issue days=3 fine_per_day=1
    """)
    return serials


def enters(clerk, text):
    return " ".join(each.message for each in clerk.enters(text, date="2025-01-10").warnings)


def refusal(clerk, text):
    return clerk.is_refused(text, date="2025-01-10").code


def test_a_volume_goes_to_the_bindery_and_comes_back_as_a_book_of_its_journal(shelved, run):
    enters(shelved, "ReceiveIssue journal=J volume=5 number=3")
    assert shelved.reads("volumes", "volume", completed=True, as_of="2025-01-10") == ["5"]
    enters(
        shelved,
        "GatherIssues journal=J volume=5 colour=green\nSendToBindery binder=B due=2025-02-01",
    )
    assert shelved.reads("volumes", "volume", completed=True, as_of="2025-01-10") == []
    (notes,) = shelved.reads("holdings", "notes", as_of="2025-01-11")
    assert "At the bindery: v.5 (2024), due back 2025-02-01" in notes
    assert shelved.reads("binding", "status overdue", as_of="2025-02-02") == [("at-bindery", True)]
    printed = run("report bindery-list").stdout
    assert all(
        words in printed for words in ("2 Glue Lane", "1 February 2025", "v.5 (2024)", "green")
    )
    assert refusal(shelved, "LendIssue journal=J volume=5 number=2 person=1") == "on-loan"
    assert refusal(shelved, "DeleteSupplier supplier=B") == "in-use"

    enters(shelved, "2025-02-05 ReceiveBoundVolume unit=1 accession=900")
    enters(shelved, "2025-02-06 ChargeBook accession=900 person=1")
    row = shelved.reads("binding", "journal status accession call_number availability")
    assert row == [("J", "bound", "900", "QC717", "on-loan")]
    assert shelved.reads("holdings", "notes") == [["Shelved at QC717"]]
    assert shelved.reads("what-to-renew", "loans", year=2025) == [1]
    assert (
        refusal(shelved, "2025-02-07 LendIssue journal=J volume=5 number=2 person=1")
        == "not-for-loan"
    )
    assert refusal(shelved, "2025-02-07 ReceiveBoundVolume unit=1") == "duplicate"
    assert refusal(shelved, "2025-02-07 DeleteBindingUnit unit=1") == "in-use"


def test_a_volume_can_be_bound_in_halves_and_a_slip_says_what_is_lacking(shelved, run):
    first = "GatherIssues journal=J volume=5 numbers=1-6 colour=red lettering='PLASMA LETT.'"
    assert "lacks v.5 no.3" in enters(shelved, first)
    assert enters(shelved, "GatherIssues journal=J volume=5 numbers=7-12") == ""
    assert shelved.reads("binding-slips", "contents lettering colour lacking") == [
        ("v.5 no.1-6 (2024)", "PLASMA LETT.", "red", "v.5 no.3"),
        ("v.5 no.7-12 (2024)", "PLASMA LETT.", "red", None),
    ]
    assert "QC717" in run("report binding-slips --unit 2").stdout
    enters(shelved, "ReceiveIssue journal=J volume=5 number=3")
    assert shelved.reads("binding-slips", "lacking") == [None, None]
    assert shelved.reads("volumes", "volume", completed=True) == []


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("GatherIssues journal=J volume=5", "duplicate"),
        ("GatherIssues journal=J volume=5 numbers=6-9", "duplicate"),
        ("GatherIssues journal=J volume=55", "unknown-record"),
        ("GatherIssues journal=J volume=5 numbers=7-12 copy=2", "invalid"),
        ("GatherIssues journal=J", "invalid"),
        ("SendToBindery binder=B due=2025-01-09", "invalid"),
        ("2025-01-09 SendToBindery binder=B units=1", "out-of-order"),
        ("LendIssue journal=J volume=5 number=3 person=1", "unknown-record"),
        ("2024-02-19 LendIssue journal=J volume=5 number=2 person=1", "unknown-record"),
        ("DeleteJournal journal=J with_holdings=yes", "in-use"),
    ],
)
def test_what_cannot_be_gathered_sent_or_lent(shelved, command, code):
    enters(shelved, "GatherIssues journal=J volume=5 numbers=1-6")
    assert refusal(shelved, command) == code


def test_back_volumes_are_bound_under_the_title_that_they_had(shelved):
    enters(
        shelved,
        """
        AddBackVolumes journal=J first_volume=1 last_volume=4 first_year=2020 last_year=2023
        SetFormerTitle journal=J title='Ion Notes' ends=2021-12-31
        GatherIssues journal=J volume=1 last_volume=2
        GatherIssues journal=J volume=3
        AddBook accession=77 title='Plasma Letters' volume=v.3
        LinkBoundVolume unit=2 accession=77
        LendIssue journal=J volume=4 number=9 person=1
    """,
    )
    assert shelved.reads("binding", "title contents accession") == [
        ("Ion Notes", "v.1-2 (2020-2021)", None),
        ("Plasma Letters", "v.3 (2022)", "77"),
    ]
    enters(shelved, "DeleteBindingUnit unit=1\nGatherIssues journal=J volume=1")


def test_a_loose_issue_is_lent_like_a_book_and_stays_out_of_the_catalogue(shelved):
    lend = "LendIssue journal=J volume=5 number=2 person=1"
    enters(shelved, lend)
    row = shelved.reads("loans", "accession title due", as_of="2025-01-10")
    assert row == [("J/5/2", "Plasma Letters, v.5 no.2", "2025-01-13")]
    assert refusal(shelved, lend) == "on-loan"
    assert refusal(shelved, "DeletePerson person=1") == "in-use"
    assert shelved.reads("shelf-list", "accession") == shelved.reads("book-01", "accession") == []
    assert [row["kind"] for row in shelved.library.search("Plasma").rows] == ["journal"]
    enters(shelved, f"2025-01-15 DischargeBook accession=J/5/2\n2025-01-16 {lend}")
    assert shelved.reads("fines", "owed", as_of="2025-01-16") == ["2.00"]
    assert shelved.reads("loans", "accession", as_of="2025-01-16") == ["J/5/2"]
    assert shelved.reads("what-to-renew", "loans", year=2025) == [2]


def test_a_unit_waits_for_an_issue_that_is_on_loan(shelved):
    enters(
        shelved,
        """
        LendIssue journal=J volume=5 number=2 person=1
        GatherIssues journal=J volume=5 numbers=1-6
        GatherIssues journal=J volume=5 numbers=7-12
    """,
    )
    assert refusal(shelved, "SendToBindery binder=B units=1") == "on-loan"
    assert "v.5 no.2, which is on loan" in enters(shelved, "SendToBindery binder=B")
    assert shelved.reads("binding", "status") == ["gathered", "at-bindery"]


def test_a_combined_issue_is_one_loan_and_a_reference_title_needs_an_override(shelved):
    enters(
        shelved,
        "ReceiveIssue journal=J volume=6 number=1/2\nChangeJournal journal=J reference_only=yes",
    )
    assert refusal(shelved, "LendIssue journal=J volume=6 number=1 person=1") == "reference-only"
    enters(shelved, "LendIssue journal=J volume=6 number=1 person=1 override=yes")
    assert refusal(shelved, "LendIssue journal=J volume=6 number=2 person=1") == "on-loan"


def test_the_loan_of_the_wrong_issue_can_be_corrected_and_undone(shelved):
    lent = shelved.enters("2025-01-10 LendIssue journal=J volume=5 number=2 person=1")
    (entry,) = shelved.library.audit(generation=lent.generation).rows
    outcome = shelved.library.correct(
        position=entry["position"], set={"number": "4"}, reason="Slip"
    )
    assert outcome.refused == []
    assert shelved.reads("loans", "accession") == ["J/5/4"]
    assert shelved.library.undo(position=entry["position"], reason="Slip").refused == []
    assert shelved.reads("loans", "accession") == []


def test_a_loan_that_holds_a_unit_back_is_pointed_out_at_once(shelved):
    enters(shelved, "LendIssue journal=J volume=5 number=5 person=1")
    assert "v.5 no.5 is on loan" in enters(shelved, "GatherIssues journal=J volume=5 numbers=4-6")
    assert "in unit 1" in enters(shelved, "LendIssue journal=J volume=5 number=6 person=1")
    assert enters(shelved, "LendIssue journal=J volume=5 number=7 person=1") == ""
    assert enters(shelved, "GatherIssues journal=J volume=5 numbers=8-12") == ""


def test_an_issue_named_without_its_volume_is_not_said_to_be_lacking(shelved):
    refused = shelved.is_refused("LendIssue journal=J number=2 person=1", date="2025-01-10")
    assert "give the issue's volume" in refused.message
