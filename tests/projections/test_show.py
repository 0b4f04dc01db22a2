import pytest
from support import Terminal

from stackroom import Library
from stackroom.domain.kinds import REGISTERS


@pytest.fixture
def lent(clerk):
    clerk.enters("""
        AddPerson person=12 name='Example, Ada'
        AddSubject subject=101 heading=Neutrons
        AddBook accession=7 title=Optics subjects=101 barcode=B7
        2024-02-01 ChangeBook accession=7 title='Neutron optics' isbn=0306406152
        2024-03-01 ChargeBook accession=7 person=12 due=2024-04-01
    """)
    return clerk


def test_a_book_is_shown_with_where_it_is_and_what_happened_to_it(lent, run):
    shown = run.json("show book B7 --latest 2")
    wanted = {"accession": "7", "subjects": ["101"], "borrower": "12", "due": "2024-04-01"}
    assert shown["record"].items() >= wanted.items()
    assert [step["type"] for step in shown["history"]] == ["ChangeBook", "ChargeBook"]
    text = run("show book 7 --latest 2").stdout
    assert "101 (Neutrons)" in text
    assert "the last 2 of 3 events" in text
    assert "Changed the title and ISBN of book 7" in text


def test_a_past_day_shows_the_record_and_history_of_that_day(lent, run):
    shown = run.json("show book 7 --as-of 2024-01-31")
    assert (shown["record"]["title"], shown["record"]["availability"]) == ("Optics", "on-shelf")
    assert [step["type"] for step in shown["history"]] == ["AddBook"]
    assert "was added on 2024-01-01" in run("show book 7 --as-of 2023-01-01", 2).stderr


def test_a_journal_is_shown_with_its_pattern_its_lists_and_its_back_volumes(lent, run):
    lent.enters("""
        AddJournal journal=J title=Arcs frequency=weekly
        SetPattern journal=J first_date=2024-01-01 volume=3 number=1 per_volume=52 weekdays=mon
        AddDistribution journal=J copy=1 people=12
        AddBackVolumes journal=J first_volume=1 last_volume=2 missing_issues=2:7
    """)
    record = run.json("show journal J")["record"]
    assert [each["weekdays"] for each in record["patterns"]] == [["mon"]]
    assert record["distributions"] == [{"copy": 1, "people": ["12"], "departmental": False}]
    assert [each["missing_issues"] for each in record["back_volumes"]] == [["2:7"]]
    assert "copy 1, people 12 (Example, Ada)" in run("show journal J").stdout


def test_a_former_holder_of_a_number_can_be_shown(clerk, run):
    clerk.enters("AddBook accession=1 title=Old\n2024-02-01 DeleteBook accession=1")
    assert run.json("show book 1")["record"]["deleted"] == "2024-02-01"
    clerk.enters("2024-03-01 AddBook accession=1 title=New")
    titles = [run.json(f"show book 1 {how}")["title"] for how in ("", "--former 1")]
    assert titles == ["Book 1 (New)", "Book 1 (Old)"]


@pytest.mark.parametrize(
    ("asked", "words"),
    [("bok 7", "did you mean book?"), ("book 8", "no book 8"), (f"book {'9' * 600}", "no book")],
)
def test_what_is_not_there_is_a_usage_error(lent, run, asked, words):
    assert words in run(f"show {asked}", 2).stderr


def test_a_record_of_every_kind_in_the_demo_can_be_shown(demo_path):
    with Library(demo_path) as library:
        codes = library._workspace.read(
            lambda s: {kind: r.all(s.tables)[:1] for kind, r in REGISTERS.items()}
        )
    for kind, records in codes.items():
        for record in records:
            assert f" {record.code}" in Terminal(demo_path)(f"show {kind} '{record.code}'").stdout
    assert all(codes[kind] for kind in ("book", "person", "journal", "supplier", "fund", "series"))


def test_a_payment_names_its_journal_and_fund_and_no_record_shows_a_serial(clerk):
    clerk.enters("""
        AddFund fund=PHYS name=Physics
        AddSupplier supplier=V1 name=Agent kind=vendor
        AddJournal journal=J1 title=Letters frequency=monthly vendor=V1
        AddJournalPayment journal=J1 amount=180 fund=PHYS number=44
        PlaceOrder title=Optics vendor=V1 fund=PHYS price=10 overdraw=yes
        ReceiveOrder order=1 invoice=7 cost=10
        PrepareVoucher vendor=V1
    """)
    payment, order, voucher = (
        clerk.library.show(kind, "1").record for kind in ("payment", "order", "voucher")
    )
    assert (payment["journal"], payment["fund"], payment["posted"]) == ("J1", "PHYS", "180.00")
    assert order["receipts"] == [{"date": "2024-01-01", "copies": 1}]
    assert voucher["status"] == "prepared"
    assert {"charges", "serial"}.isdisjoint([*voucher, *voucher["lines"][0]])
