"""Letters that were sent and money that was paid are facts, which a correction must not rewrite."""

import pytest
from support import Clerk

from stackroom import Library

LOANS = """
    SetLoanRule days=14 fine_per_day=2.50
    AddPerson person=1 name=Ada
    AddPerson person=2 name=Bo
    AddBook accession=7 title=Optics
    AddBook accession=8 title=Atoms
    2024-03-01 ChargeBook accession=7 person=1
"""
INVOICE = """
    AddSupplier supplier=V name=Books kind=vendor
    AddFund fund=F name=Physics
    SetExchangeRate currency=EUR rate=1.01
    RecordInvoice vendor=V fund=F invoice=A amount=100 currency=EUR
    PrepareVoucher vendor=V
    PayVoucher voucher=1 cheque=7001
"""


@pytest.fixture
def library(tmp_path, log_url):
    with Library.create(tmp_path / "library", log=log_url) as library:
        yield library


def enter_each(library, text):
    for line in text.strip().splitlines():
        Clerk(library).enters(line)


def correct(library, generation, **fields):
    return library.correct(generation=generation, set=fields, reason="Test")


def test_a_payment_does_not_come_back_for_another_amount(library, clerk):
    enter_each(library, INVOICE)
    library.undo(generation=6, reason="Test")
    correct(library, 4, amount=10)
    assert library.undo(generation=7, reason="Test").refused[0].code == "already-paid"
    assert clerk.reads("vouchers", "total status") == [("10.10", "prepared")]


def test_correcting_an_invoice_number_keeps_the_rate_at_which_it_was_paid(library, clerk):
    enter_each(library, INVOICE)
    correct(library, 3, rate="1.10")
    assert correct(library, 4, invoice="B").refused == []
    assert clerk.reads("invoices", "invoice total") == [("B", "101.00")]
    assert correct(library, 6, cheque="7002").warnings == []


def test_an_entry_is_worked_out_again_under_a_corrected_rule_only_when_asked(library, clerk):
    enter_each(library, f"{LOANS} 2024-03-19 DischargeBook accession=7")
    warnings = [each.message for each in correct(library, 1, fine_per_day="0.25").warnings]
    assert clerk.reads("fines", "owed") == ["10.00"]
    assert "entry 15 of 2024-03-19" in warnings[0]
    assert correct(library, 7).refused == []
    assert clerk.reads("fines", "owed") == ["1.00"]
    assert correct(library, 7).refused[0].code == "invalid"


def test_correcting_the_date_of_a_notice_cannot_change_who_was_sent_it(library, clerk):
    enter_each(library, f"{LOANS} 2024-03-19 SendNotices")
    correct(library, 6, person="2")
    assert correct(library, 7, date="2024-03-20").refused[0].code == "invalid"
    assert clerk.reads("notices", "person", as_of="2024-03-21") == ["2"]


def test_undoing_one_person_leaves_the_notices_that_others_were_sent(library, clerk):
    enter_each(
        library, f"{LOANS} 2024-03-01 ChargeBook accession=8 person=2\n2024-03-19 SendNotices"
    )
    assert library.undo(generation=3, reason="Test").refused[0].code == "has-dependents"
    outcome = library.undo(generation=3, reason="Test", with_dependents=True)
    assert [each.action for each in outcome.dependents] == ["undone", "corrected"]
    assert clerk.reads("notices", "person", as_of="2024-03-21") == []
    assert clerk.reads("notices", "person", as_of="2024-03-21", sent=True) == ["1"]
