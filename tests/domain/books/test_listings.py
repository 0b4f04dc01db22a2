"""Each listing's selection and order, on a stock small enough to file by hand."""

import pytest
from support import Clerk, Terminal

from stackroom import Library, UsageError

STOCK = """
    AddPerson person=1 name='Zeta, Z' email=zeta@example.org
    AddPerson person=2 name='Éta, E' location=773A
    AddSubject subject=101 heading='Air compressors'
    AddSubject subject=102 heading=Air--Analysis
    AddSubject subject=103 heading=Zinc
    AddSeries series=1 heading='The Tracts'
    AddSeries series=2 heading=Annals
    AddCrossReference heading=Spelter subject=103
    AddCrossReference heading='Air compressors' subject=102 kind=see-also
    AddBook accession=10 author=Baker title='The Atom' call_number='QC215 .B3'
    ChangeBook accession=10 subjects=101,102 series='1:no. 10' cost_code=9 received=2023-05-01
    AddBook accession=2 author=Ångström title=Spectra call_number='QC22 .A5' added_authors=Young
    ChangeBook accession=2 subjects=101 series='1:9;2' added_titles=Lines cost_code=10 price=2.50
    AddBook accession=3 author=Baker title='Acids' call_number='540 B1' subjects=103
    ChangeBook accession=3 cost_code=9 received=2023-04-01 price=10
    AddBook accession=4 author=Baker title=Zoology status=desk requester=2 series=2 subjects=103
    AddBook accession=5 author=Baker title=Botany status=desk requester=2
    AddBook accession=6 title=Calendar status=surplus requester=1
    AddBook accession=7 author=adams title=Spectra status=departmental department=Workshop
    AddBook accession=8 author=Young title=Yeasts
    ChargeBook accession=10 person=2
    ChargeBook accession=3 person=2
    ChargeBook accession=2 person=1
    ChargeBook accession=8 person=2
"""
# An added entry or a cross-reference is marked with a star.
MASTERS = {
    1: "7 2 3 10 5 4 6 2* 8",
    3: "2 3 10 2*",
    5: "3 2 10",
    8: "2 3 4 5 6 7 8 10",
    10: "2 4 2 10",
    12: "2 2 10",
    14: "10 * 2 10 * 3",
    16: "3 10 5 6 2* 7 2 8 4",
    20: "3 10 2* 2",
    22: "5 4 8 6 7",
}
OTHERS = {
    7: "3 10 2 4 5 6 7 8",
    18: "2 3 10 8",
    19: "3 10 8 2",
    24: "3 4 5 10 8 2",
    25: "3 10 2",
    26: "4 5 8 6 7",
    27: "10 2 10 3 4",
}
NEWCOMERS = """
    AddBook accession=21 author=Chen title=Lattices call_number=QA1 series=1 subjects=103
    AddBook accession=20 author=Dunn title=Jets call_number=QB1 series=2 subjects=101
    AddBook accession=22 author=Abel title=Kites series=2:5
    AddBook accession=23 author=Earl title=Ice status=lost
    ChangeBook accession=3 year=1999
"""
SUPPLEMENTS = {
    2: "22 21 20 23",
    4: "21 20",
    6: "21 20",
    9: "20 21 22 23",
    11: "20 22 21",
    13: "20 21",
    15: "20 21",
    17: "23 20 22 21",
    21: "20 21",
    23: "22 23",
}


def listed(clerk, number, **options):
    rows = clerk.library.report(f"book-{number:02}", **options).rows
    stars = ["*" if row.get("see") or row.get("see_also") else "" for row in rows]
    return " ".join((row["accession"] or "") + star for row, star in zip(rows, stars, strict=True))


@pytest.fixture(scope="module")
def stocked(tmp_path_factory):
    with Library.create(tmp_path_factory.mktemp("stocked") / "library") as library:
        Clerk(library).enters(STOCK)
        yield Clerk(library)


@pytest.fixture(scope="module")
def supplemented(tmp_path_factory):
    with Library.create(tmp_path_factory.mktemp("supplemented") / "library") as library:
        Clerk(library).enters(STOCK)
        for number in MASTERS:
            library.report(f"book-{number:02}", issue=True)
        Clerk(library).enters(NEWCOMERS)
        yield Clerk(library)


@pytest.mark.parametrize(("number", "expected"), (MASTERS | OTHERS).items())
def test_a_listing_selects_and_orders_its_books(stocked, number, expected):
    assert listed(stocked, number) == expected


@pytest.mark.parametrize(("number", "expected"), SUPPLEMENTS.items())
def test_a_cumulative_lists_what_its_issued_master_lacked(supplemented, number, expected):
    assert listed(supplemented, number) == expected


@pytest.mark.parametrize("number", MASTERS)
def test_a_master_that_was_only_looked_at_leaves_its_cumulative_whole(stocked, number):
    listed(stocked, number)
    assert listed(stocked, number + 1) == MASTERS[number]


def test_only_the_last_issue_of_a_master_counts(clerk):
    clerk.enters("AddBook title=Atoms call_number=QC1")
    clerk.library.report("shelf-list", issue=True)
    clerk.enters("ChangeBook accession=1 call_number=")
    clerk.library.report("shelf-list", issue=True)
    clerk.enters("ChangeBook accession=1 call_number=QC2")
    assert listed(clerk, 6) == "1"
    assert listed(clerk, 6, generation=2) == ""


def test_a_master_counts_from_the_day_that_it_was_made_up_to(clerk):
    clerk.enters("AddBook title=A call_number=QC1\n2024-02-10 AddBook title=B call_number=QC2")
    clerk.library.report("shelf-list", as_of="2024-01-31", issue=True)
    days = ("2024-01-30", "2024-01-31", "2024-02-29")
    assert [listed(clerk, 6, as_of=day) for day in days] == ["1", "", "2"]


def test_a_number_used_again_is_new_to_the_cumulative(clerk):
    clerk.enters("AddBook accession=1 title=Old")
    clerk.library.report("book-08", issue=True)
    clerk.enters("DeleteBook accession=1\nAddBook accession=1 title=New")
    assert clerk.reads("book-09", "title") == ["New"]


def test_the_headings_are_listed_with_their_codes(stocked):
    assert stocked.reads("book-28", "kind code books") == [
        ("series", "2", 2),
        ("series", "1", 2),
        ("subject", "102", 1),
        ("subject", "101", 2),
        ("subject", "103", 2),
    ]


def test_the_cross_references_are_listed_by_term(stocked):
    assert stocked.reads("book-29", "heading kind subject_heading") == [
        ("Air compressors", "see-also", "Air--Analysis"),
        ("Spelter", "see", "Zinc"),
    ]


def test_an_added_entry_points_to_the_main_one(stocked):
    assert stocked.reads("book-03", "author title see")[-1] == ("Young", "Spectra", "Ångström")
    assert stocked.reads("book-20", "title author see")[2] == ("Lines", "Ångström", "Spectra")


def test_a_copy_that_nobody_has_is_listed_under_its_status(stocked):
    assert stocked.reads("book-22", "requester")[1:] == ["Éta, E", "Library", "Surplus", "Workshop"]


def test_people_and_subjects_can_be_chosen(stocked):
    assert listed(stocked, 24, people="1") == listed(stocked, 25, people="1") == "2"
    assert listed(stocked, 25, people="1,2") == "3 10 2"
    assert listed(stocked, 27, subjects="103,102") == "10 3 4"
    with pytest.raises(UsageError, match="no subject 9"):
        listed(stocked, 27, subjects="9")


def test_the_cost_code_listing_adds_up_and_can_keep_to_desk_copies(stocked):
    assert stocked.library.report("book-07").totals == {"price": "12.50", "net_price": "12.50"}
    assert listed(stocked, 7, desk_copies=True) == "4 5 7"


def test_a_page_shows_see_lines_holders_and_letters(clerk, run):
    clerk.enters(STOCK)
    assert "see Ångström" in run("report books-by-author").stdout
    assert "desk: Éta, E" in run("report book-16").stdout
    assert "see also Air--Analysis" in run("report book-14").stdout
    assert run("report book-25").stdout.count("Recall notice") == 2
    assert run("report book-24 --people 2").stdout.count("desk copy") == 2


def test_the_demo_fills_all_29_and_each_has_a_name(demo_path, tmp_path):
    run = Terminal(demo_path)
    files = run.json(f"write-reports 'book-??' --into {tmp_path}")["files"]
    assert [each["report"] for each in files] == [f"book-{n:02}" for n in range(1, 30)]
    assert all(each["rows"] for each in files)
    named = [row for row in run.json("reports")["rows"] if row["report"].startswith("book-")]
    assert len({row["aliases"][0] for row in named if row["aliases"]}) == 29


def test_the_printed_shelf_list_says_which_books_will_not_be_on_the_shelf(clerk, run):
    clerk.enters("AddBook title=Atoms call_number=QC1 status=lost")
    assert run("report shelf-list").stdout.split()[-4:] == ["QC1", "Atoms", "1", "lost"]
