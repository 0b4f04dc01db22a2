"""Cards that expire or are blocked, and codes as scanners send them."""

import pytest

CHARGE = "ChargeBook accession=1 person=1"


def test_a_card_works_on_its_last_day_and_then_needs_an_override(clerk):
    clerk.enters(f"ChangePerson person=1 expires=2024-01-31\n2024-01-31 {CHARGE}")
    later = "2024-02-01 ChargeBook accession=2 person=1"
    assert clerk.is_refused(later).code == "expired"
    assert clerk.is_refused("2024-02-01 RenewLoan accession=1").code == "expired"
    assert "overriding expired" in clerk.enters(f"{later} override=yes").listing[0].message
    assert clerk.reads("people", "person expires", stopped=True) == [("1", "2024-01-31")]
    clerk.enters("2024-02-02 ChangePerson person=1 expires=\n2024-02-02 RenewLoan accession=1")


def test_a_block_gives_its_reason_and_holds_only_on_its_own_days(clerk):
    clerk.enters("2024-01-10 BlockPerson person=1 reason='No address' until=2024-01-20")
    refusal = clerk.is_refused(f"2024-01-20 {CHARGE}")
    assert (refusal.code, "No address" in refusal.message) == ("blocked", True)
    assert (
        "blocked" in clerk.enters("2024-01-20 PlaceHold accession=3 person=1").warnings[0].message
    )
    clerk.enters(f"2024-01-09 {CHARGE}\n2024-01-21 ChargeBook accession=2 person=1")


def test_a_block_can_be_lifted_once(clerk):
    clerk.enters(f"BlockPerson person=1 reason=Why\nUnblockPerson person=1\n{CHARGE}")
    assert clerk.is_refused("UnblockPerson person=1").code == "unknown-record"


def test_expiry_dates_are_imported_and_exported(clerk, run, tmp_path):
    table = tmp_path / "people.csv"
    table.write_text("ID,Name,Expiry date\n7,Elm,2025-06-30\n8,Fir,\n")
    run(f"import people {table}")
    assert clerk.reads("people", "expires")[3:] == ["2025-06-30", None]
    run(f"export people -o {table}")
    assert "7,Elm,,,,2025-06-30" in table.read_text()


@pytest.mark.parametrize(
    ("barcode", "scanned"),
    [
        ("LIB0077", "lib0077"),
        ("Lib0077", "lIB0077"),
        ("LIB0077", "*lib0077*"),
        ("LIB0077", "]A0LIB0077"),
        ("0012345678905", "012345678905"),
        ("012345678905", "0012345678905"),
        ("39990000111222", "A39990000111222B"),
        ("A39990000111222B", "39990000111222"),
    ],
)
def test_a_barcode_is_recognised_as_scanners_send_it(clerk, barcode, scanned):
    clerk.enters(f"ChangeBook accession=3 barcode={barcode}\nAddPerson person=P2 name=Elm")
    clerk.enters(f"ChargeBook accession={scanned} person=p2")
    assert clerk.reads("loans", "accession person") == [("3", "P2")]


@pytest.mark.parametrize("scanned", ["01", "A1B", "lIb7", "x9"])
def test_a_doubtful_scan_matches_nothing(clerk, scanned):
    clerk.enters("""
        AddBook title=One barcode=LIB7
        AddBook title=Two barcode=lib7
        AddBook title=Three accession=X9
        AddBook title=Four accession=x9
        DeleteBook accession=x9
    """)
    assert clerk.is_refused(f"ChargeBook accession={scanned} person=1").code == "unknown-record"


def test_codes_that_differ_only_in_case_get_a_warning_and_match_exactly(clerk):
    outcome = clerk.enters("""
        AddBook accession=5 title=Second barcode=b001
        AddPerson person=Px name=Elm
        AddPerson person=pX name=Fir
        ChargeBook accession=b001 person=pX
    """)
    assert [x.line for x in outcome.warnings if "only in case" in x.message] == [1, 3]
    assert clerk.reads("loans", "accession name") == [("5", "Fir")]


def test_a_reader_is_found_by_name_on_the_command_line(clerk, run):
    clerk.enters("AddPerson person=4 name='Älder, Bo'")
    assert [row["person"] for row in run.json("search --people ald")["rows"]] == ["1", "4"]
    assert "Birch, B" in run("search birch").output
    assert run.json("search birch")["rows"] == []
    assert run.json("show person 'bo alder'")["record"]["person"] == "4"
    assert "1 (Alder, A); 4 (Älder, Bo)" in run("show person alder", status=2).output
    assert "no person Zed" in run("show person Zed", status=2).output
