"""Borrowers, loans, holds and balances from an earlier system."""

import pytest
from made_files import counts, warnings

BORROWERS = """\
cardnumber,surname,firstname,categorycode,address,city,phone,dateexpiry,debarred,debarredcomment,\
gonenoaddress,borrowernotes
1,Example,Ada,S,1 Sample Street,Exampleton,555-0100,9999-12-31,2020-01-01,Long over,0,Prefers mail
2,Sample,Bo,S,,,,2021-06-30,9999-12-31,Lost a book,0,
3,Fiction,Cora,S,,,,2030-01-01,,,1,
"""
LOANS = """\
cardnumber,barcode,issuedate,date_due,renewals_count
1,B1,2023-11-02 10:15:00,2024-01-20 23:59:00,2
2,B2,2023-10-01 09:00:00,2023-12-22 23:59:00,0
"""


@pytest.fixture
def moved(imports):
    """The records were entered on 1 January 2024, after every loan began."""
    imports("people", BORROWERS)
    imports("books", "title,barcode\nKnots,B1\nTides,B2\nFlames,B3")


def refusal(library, command, **fields):
    (refused,) = library.submit([{"type": command, "date": "2024-01-02", **fields}]).refused
    return refused


def test_kohas_borrowers_keep_their_expiry_blocks_and_details(moved, library, imports, held):
    assert held("people", "location phone notes expires")[0] == (
        "1 Sample Street, Exampleton",
        "555-0100",
        "Prefers mail",
        "",
    )
    barred = refusal(library, "ChargeBook", accession="B1", person="2").message
    assert "expired on 2021-06-30" in barred
    assert "Lost a book" in barred
    assert "Address unknown" in refusal(library, "ChargeBook", accession="B1", person="3").message
    library.do("ChargeBook", accession="B1", person="1")
    assert counts(imports("people", BORROWERS)) == (0, 0, 3)


def test_a_file_that_says_no_lifts_a_block(moved, library, imports):
    assert counts(imports("people", "person,blocked\n3,no\n2,")) == (0, 1, 1)
    library.do("ChargeBook", accession="B1", person="3")


def test_loans_keep_their_dates_whatever_stands_against_the_borrower(
    moved, clerk, imports, library
):
    clerk.enters("SetBorrowingLimits max_loans=0 date=2024-01-01")
    clerk.enters("SetLoanRule days=14 max_renewals=2 fine_per_day=0.10 date=2024-01-01")
    assert counts(imports("loans", LOANS)) == (2, 0, 0)
    assert clerk.reads("loans", "person charged due") == [
        ("1", "2023-11-02", "2024-01-20"),
        ("2", "2023-10-01", "2023-12-22"),
    ]
    assert refusal(library, "RenewLoan", accession="B1").code == "renewal-limit"
    # Ten days late on 1 January, at 0.10 a day.
    assert clerk.reads("fines", "person accruing", as_of="2024-01-01") == [("2", "1.00")]
    assert library.report("loans", as_of="2023-12-31").rows == []
    assert library.verify().ok


def test_a_loan_is_on_past_days_if_its_records_are(clerk, imports):
    imports("people", "person,name\n1,A\n2,B", date="2020-01-01")
    imports("books", "title,barcode\nKnots,B1\nTides,B2", date="2020-01-01")
    imports("loans", LOANS)
    assert clerk.reads("loans", "person", as_of="2023-10-15") == ["2"]


def test_a_loan_takes_the_rule_that_was_set_after_the_records_came(moved, clerk, imports):
    clerk.enters("SetLoanRule days=14 fine_per_day=1 date=2024-01-05")
    imports("loans", LOANS, date="2024-01-05")
    assert clerk.reads("fines", "accruing", as_of="2024-01-05") == ["14.00"]


def test_loans_imported_again_do_not_undo_a_return(moved, clerk, imports):
    imports("loans", LOANS)
    clerk.enters("DischargeBook accession=B2 date=2024-01-03")
    clerk.enters("ChargeBook accession=B2 person=1 date=2024-01-04")
    clerk.enters("DischargeBook accession=B2 date=2024-01-05")
    assert counts(imports("loans", LOANS)) == (0, 0, 2)
    assert counts(imports("loans", LOANS.replace("2024-01-20", "2024-02-20"))) == (0, 1, 1)
    assert clerk.reads("loans", "due") == ["2024-02-20"]


def test_loans_submitted_as_commands_are_pointed_to_the_import(moved, submits, imports):
    table = "person,accession,date,due\n1,B1,2023-11-02,2024-01-20"
    assert "import loans" in warnings(submits(table, type="ChargeBook"))
    assert counts(imports("loans", table)) == (1, 0, 0)


def test_an_import_of_loans_can_be_undone(moved, library, imports):
    library.undo(generation=imports("loans", LOANS).generation, reason="The wrong file")
    assert library.report("loans").rows == []
    assert counts(imports("loans", LOANS)) == (2, 0, 0)


def test_a_bad_loan_costs_only_itself(moved, clerk, imports):
    table = "person,barcode,due\n9,B1,2024-02-01\n1,B9,2024-02-01\n1,B2,soon\n1,B3,\n2,B3,"
    refused = imports("loans", table, keep_going=True).refused
    assert [each.code for each in refused] == ["unknown-record"] * 2 + ["invalid", "duplicate"]
    assert clerk.reads("loans", "person due") == [("1", "2024-01-29")]


def test_holds_keep_their_turn_and_a_waiting_one_its_copy(moved, clerk, imports):
    imports("loans", LOANS)
    table = (
        "cardnumber,barcode,reservedate,priority,found\n"
        "2,B1,2023-12-09,2,\n3,B1,2023-12-01,1,\n1,B3,2023-12-20,0,W"
    )
    assert counts(imports("holds", table)) == (3, 0, 0)
    assert sorted(clerk.reads("holds", "placed person status", as_of="2024-01-01")) == [
        ("2023-12-01", "3", "waiting"),
        ("2023-12-09", "2", "waiting"),
        ("2023-12-20", "1", "ready"),
    ]
    assert counts(imports("holds", table)) == (0, 0, 3)


def test_balances_are_added_up_and_never_entered_twice(moved, clerk, imports):
    table = "cardnumber,amountoutstanding\n1,4.500000\n1,1.000000\n2,-2.000000"
    imports("balances", table)
    clerk.enters("PayFine person=1 amount=0.50 date=2024-01-01")
    assert counts(imports("balances", table)) == (0, 0, 3)
    imports("balances", "cardnumber,amountoutstanding\n1,7")
    assert clerk.reads("fines", "person owed") == [("1", "6.50"), ("2", "-2.00")]


def flat(form, *records):
    """Symphony's flat form, from records such as `USER_ID=7;USER_NAME=Ada`."""
    text = ""
    for record in records:
        text += f"*** DOCUMENT BOUNDARY ***\nFORM={form}\n"
        text += "".join(".{}.   |a{}\n".format(*pair.split("=")) for pair in record.split(";"))
    return text


def test_symphonys_flat_files_give_users_charges_holds_and_bills(clerk, imports, library, held):
    users = flat(
        "LDUSER",
        "USER_ID=7;USER_NAME=Example, Ada;USER_PROFILE=STAFF;USER_PIN=1234;USER_STATUS=BARRED;"
        "USER_PRIV_EXPIRES=20300101;STREET=1 Sample Street;CITY/STATE=Exampleton",
        "USER_ID=8;USER_LAST_NAME=Sample;USER_FIRST_NAME=Bo;USER_PRIV_EXPIRES=NEVER",
    )
    assert "USER_PIN" not in imports("people", users).columns[0].ignored
    assert held("people", "name location expires") == [
        ("Example, Ada", "1 Sample Street, Exampleton", "2030-01-01"),
        ("Sample, Bo", "", ""),
    ]
    imports("books", "title,barcode\nKnots,B1\nTides,B2")
    assert refusal(library, "ChargeBook", accession="B2", person="7").code == "blocked"
    charge = "USER_ID=7;ITEM_ID=B1;CHRG_DC=202311021015;CHRG_DATEDUE=202401202359"
    imports("loans", flat("LDCHARGE", charge))
    imports("holds", flat("LDHOLD", "USER_ID=8;ITEM_ID=B1;HOLD_DATE=20231201"))
    imports("balances", flat("LDBILL", "USER_ID=8;BILL_AMOUNT=$3.25"))
    assert clerk.reads("loans", "person charged due") == [("7", "2023-11-02", "2024-01-20")]
    assert clerk.reads("holds", "person placed") == [("8", "2023-12-01")]
    assert clerk.reads("fines", "person owed") == [("8", "3.25")]


def test_slims_loans_that_came_back_are_left_out_and_credits_taken_off(moved, clerk, imports):
    loans = (
        "item_code,member_id,loan_date,due_date,renewed,is_return\n"
        "B1,2,2023-01-01,2023-01-08,0,1\nB1,1,2023-12-28,2024-01-04,0,0"
    )
    assert "returned are left out" in warnings(imports("loans", loans))
    imports("balances", "member_id,debet,credit\n1,5,0\n1,0,2")
    assert clerk.reads("loans", "person") == ["1"]
    assert clerk.reads("fines", "person owed") == [("1", "3.00")]


def tallies(outcome):
    return {each.what: (each.in_file, each.in_library) for each in outcome.reconciliation}


def test_each_import_is_reconciled_with_the_library(moved, imports):
    people = imports("people", BORROWERS + "4,,,S,,,,,,,,", keep_going=True)
    assert tallies(people) == {"people": (4, 3), "expired": (1, 1), "blocked": (2, 2)}
    loans = imports("loans", LOANS + "1,B9,2023-01-01,2023-02-01,0", keep_going=True)
    assert tallies(loans) == {"on loan": (3, 2), "overdue": (2, 1)}
    holds = imports("holds", "person,barcode,ready\n3,B1,\n3,B3,yes\n9,B1,", keep_going=True)
    assert tallies(holds) == {"holds": (3, 2), "ready": (1, 1)}
    balances = imports("balances", "person,owed\n1,2\n2,-1\n9,4", keep_going=True)
    assert tallies(balances) == {"accounts": (3, 2), "owed": (6, 2), "in credit": (1, 1)}


def slims(width, **cells):
    """A row as SLiMS writes it, from cells such as `c1="Knots"`."""
    return (
        ",".join('"{}"'.format(cells.get(f"c{number}", "")) for number in range(1, width + 1))
        + "\n"
    )


def test_slims_exports_need_no_header_and_no_doubled_quotes(imports, held):
    titles = slims(18, c1="Knots", c6="2012", c9="623", c16="<Ada Example>", c18="<B1><B2>")
    titles += slims(18, c1='On "Tides"', c13="Signed;\nworn", c18="<B3>") + slims(18, c1="Online")
    assert "system='slims'" in imports("books", titles).refused[0].message
    assert counts(imports("books", titles, system="slims")) == (4, 0, 0)
    items = slims(19, c1="B1", c2="R 623", c10="No Loan", c14="0", c19="Knots")
    items += slims(19, c1="B2", c5="0000-00-00", c10="Missing", c14="25", c19="Knots")
    assert tallies(imports("books", items, system="slims"))["lost"] == (1, 1)
    assert held("books", "title barcode call_number status reference price notes") == [
        ("Knots", "B1", "R 623", "library", "yes", "", ""),
        ("Knots", "B2", "623", "lost", "", "25.00", ""),
        ('On "Tides"', "B3", "", "library", "", "", '["Signed; worn"]'),
        ("Online", "", "", "no-copy", "", "", ""),
    ]
    member = slims(18, c1="M1", c2=r"Ada O\'Example", c4="Standard", c16="2030-01-01")
    imports("people", member, system="slims")
    assert held("people", "name category expires") == [("Ada O'Example", "Standard", "2030-01-01")]


def test_a_list_without_expiry_dates_is_not_compared_on_them(imports):
    imports("people", "person,name,expires\n1,Example,2020-01-01")
    outcome = imports("people", "member_id,member_name,is_pending\n1,Example,1", system="slims")
    assert [each.what for each in outcome.reconciliation] == ["people", "blocked"]
