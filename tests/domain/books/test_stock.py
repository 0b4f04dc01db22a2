"""Taking stock, weeding and the annual report."""

import pytest

from stackroom import UsageError
from stackroom.formats.reading.barcodes import read_barcodes
from stackroom.projections.reports.books.stock_take import out_of_order


@pytest.fixture
def shelves(clerk):
    books = (
        f"AddBook accession={n} title='Book {n}' call_number='QC{n} .A1' collection=main"
        for n in range(1, 9)
    )
    clerk.enters("\n".join(books))
    clerk.enters("""
        AddBook accession=9 title=Atlas call_number="G10 .A1" collection=maps barcode=B9
        AddPerson person=P1 name="Alder, Ann" category=student
    """)
    return clerk


def scan(clerk, codes, date="2024-06-01"):
    return clerk.enters("\n".join(f"MarkSeen accession={each}" for each in codes.split()), date)


def test_a_stock_take_finds_missing_misplaced_charged_and_lost_books(shelves):
    shelves.enters("""
        ChargeBook accession=3 person=P1
        ChargeBook accession=4 person=P1
        ChargeToPlace accession=6 place=missing
    """)
    outcome = scan(shelves, "1 8 2 3 B9 6 7")
    assert [each.line for each in outcome.warnings] == [4, 6]
    assert shelves.reads("stock-take", "finding accession note", collection="main") == [
        ("missing", "5", None),
        ("misplaced", "9", "found after QC3 .A1; belongs in maps"),
        ("misplaced", "8", "found after QC1 .A1"),
        ("charged", "3", "on loan since 2024-01-01"),
        ("found", "6", "missing since 2024-01-01"),
    ]


def test_lending_and_returning_during_a_stock_take_raise_no_alarm(shelves):
    shelves.enters("ChargeBook accession=2 person=P1")
    scan(shelves, "1 3")
    shelves.enters("ChargeBook accession=1 person=P1\nDischargeBook accession=2", "2024-06-01")
    assert shelves.reads("stock-take", "finding accession", first="QC", last="QC4") == [
        ("missing", "4")
    ]


def test_last_years_scans_count_only_if_asked_for(shelves):
    scan(shelves, "1 2")
    scan(shelves, "3", "2025-06-01")
    part = {"first": "QC1", "last": "QC3"}
    assert shelves.reads("stock-take", "accession", **part) == ["1", "2"]
    assert shelves.reads("stock-take", "accession", **part, since="2024-06-01") == []


@pytest.mark.parametrize(
    ("scanned", "strays"),
    [
        ("abzcd", "z"),
        ("cdaef", "a"),
        ("zabc", "z"),
        ("bcda", "a"),
        ("abyzcde", "yz"),
        ("mnopqabcde", ""),
        ("aab", ""),
        ("", ""),
    ],
)
def test_strays_are_told_from_the_start_of_another_shelf(scanned, strays):
    assert "".join(scanned[at] for at in sorted(out_of_order(scanned))) == strays


@pytest.mark.parametrize("part", [{"collection": "mian"}, {"first": "QC5", "last": "QC2"}])
def test_a_mistyped_part_of_the_shelves_is_refused(shelves, library, part):
    with pytest.raises(UsageError, match=r"the library has main, maps|is shelved after"):
        library.report("stock-take", **part)


def test_a_scanners_file_is_read_whatever_else_it_holds():
    text = 'Barcode,Time\r\n001,10:02\r\n\r\n "B9" \r\n7\t10:03\r\n\x1a'
    for encoding in ("utf-8-sig", "utf-16"):
        assert read_barcodes(("scans.txt", text.encode(encoding))) == ["001", "B9", "7"]
    assert read_barcodes(("scans.csv", b"June\nNo.;Bar code\n1;77\n2;78\n")) == ["77", "78"]
    for unusable in (b"\n", b"PK\x03\x04"):
        with pytest.raises(UsageError, match=r"scans\.txt"):
            read_barcodes(("scans.txt", unusable))


def test_an_unknown_barcode_is_listed_and_the_rest_are_kept(shelves, run):
    assert "there is no book 404" in run("take-stock -", status=1, input="1\n404\n2\n").output
    assert shelves.reads("stock-take", "accession", first="QC", last="QC3") == ["3"]


def test_the_shelf_list_takes_a_range_and_marks_what_is_out(shelves, library):
    shelves.enters("ChargeBook accession=3 person=P1")
    listed = shelves.reads("shelf-list", "accession whereabouts", first="qc2", last="QC3")
    assert listed == [("2", "on-shelf"), ("3", "on-loan")]
    library.report("shelf-list", issue=True)
    assert len(library.report("shelf-list", collection="maps", issue=True).rows) == 1
    assert library.report("shelf-list-cumulative").rows == []


def test_a_withdrawn_book_leaves_the_catalogue_with_its_reason(shelves, library):
    shelves.enters("ChargeBook accession=3 person=P1")
    assert shelves.is_refused("WithdrawBook accession=3 reason=old").code == "in-use"
    shelves.enters("2024-02-01 DeleteBook accession=1")
    outcome = shelves.enters("2024-03-01 WithdrawBook accession=B9 reason='Worn out'")
    assert shelves.reads("withdrawals", "accession reason") == [("1", None), ("9", "Worn out")]
    assert "9" not in shelves.reads("book-01", "accession")
    assert "9" in shelves.reads("book-01", "accession", as_of="2024-02-29")
    library.undo(generation=outcome.generation, reason="Wrong book")
    assert shelves.reads("withdrawals", "accession") == ["1"]


def test_unused_books_are_old_enough_and_not_borrowed_lately(clerk):
    clerk.enters(
        """
        AddPerson person=P1 name="Alder, Ann"
        AddBook accession=1 title=Never
        AddBook accession=2 title="Long ago"
        AddBook accession=3 copy_of=2
        AddBook accession=4 title=Dictionary reference=yes
        2016-01-01 ChargeBook accession=2 person=P1
        2016-01-09 DischargeBook accession=2
        2021-01-01 ChargeBook accession=3 person=P1
        2021-03-01 DeclareLost accession=3 replacement=5
        2021-04-01 DischargeBook accession=3
        2023-01-01 AddBook accession=5 title=New
        """,
        "2015-01-01",
    )
    columns = "accession last_borrowed loans title_loans"
    assert clerk.reads("unused-books", columns, years=5, as_of="2024-06-01") == [
        ("1", None, 0, 0),
        ("2", "2016-01-01", 1, 2),
    ]


def test_the_annual_report_counts_its_own_year_only(shelves, library, run):
    shelves.enters("""
        AddPerson person=P2 name="Birch, Bo" category=staff
        AddPerson person=P9 name="Alder, A."
        AddSupplier supplier=V1 name="Example Books" kind=vendor
        AddFund fund=F name=Physics
        AddJournal journal=J1 title=Letters frequency=irregular
        2024-12-31 ChargeBook accession=1 person=P2
        2024-12-31 RecordInvoice vendor=V1 fund=F invoice=A amount=99
        2025-01-01 AddBook accession=10 title=Globe collection=maps
        2025-01-20 RenewLoan accession=1
        2025-02-01 ChargeBook accession=2 person=P1
        2025-02-02 ChargeBook accession=3 person=P9
        2025-02-03 PlaceHold accession=2 person=P2
        2025-02-09 DischargeBook accession=3
        2025-03-01 MergePeople person=P9 into=P1
        2025-04-01 WithdrawBook accession=8 reason=Damp
        2025-05-01 ReceiveIssue journal=J1 volume=1 number=1
        2025-05-01 RecordInvoice vendor=V1 fund=F invoice=B amount=30 journal=J1
        2026-01-01 ChargeBook accession=4 person=P1
    """)
    lines = {}
    for row in library.report("annual-report", as_of="2025-12-31").rows:
        lines.setdefault((row["section"], row["name"]), []).append(row["amount"] or row["count"])
    assert {key: figures for key, figures in lines.items() if any(figures)} == {
        ("stock", "main"): [8, 0, 1, 7],
        ("stock", "maps"): [1, 1, 0, 2],
        ("withdrawals", "damp"): [1],
        ("loans", "staff"): [0, 1, 1, 1],
        ("loans", "student"): [2, 0, 0, 1],
        ("months", "2025-02"): [2],
        ("journals", "subscription"): [1, 0, 0, 1, 1],
        ("spending", "F"): ["0.00", "30.00", "0.00"],
    }
    assert run("report annual-report --as-of 2025-12-31 --format html").stdout.count("<figure") == 4


def test_a_withdrawn_book_that_is_scanned_is_named_with_the_reason(clerk):
    clerk.enters("""
        AddBook accession=70 title=Optics barcode=39070
        AddBook accession=71 title=Lattices barcode=39071
        2024-02-01 WithdrawBook accession=70 reason=lost
        2024-02-01 DeleteBook accession=71
    """)
    for line in ("MarkSeen accession=70", "DischargeBook accession=39070"):
        assert "70 (Optics) was withdrawn on 2024-02-01 (lost)" in clerk.is_refused(line).message
    for code in ("71", "39071", "72"):
        assert f"there is no book {code}" in clerk.is_refused(f"MarkSeen accession={code}").message
