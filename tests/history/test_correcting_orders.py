"""Undoing and correcting orders, invoices, vouchers and fiscal years."""

import pytest
from beancount import loader
from support import Clerk

from stackroom import Library

START = """
    AddSupplier supplier=V1 name='Example Books' kind=vendor
    AddFund fund=PHYS name=Physics
    AddFund fund=CHEM name=Chemistry
    AllocateFund fund=PHYS amount=1000
    AllocateFund fund=CHEM amount=1000
    AddPerson person=P1 name='Alder, Ann'
"""
ORDER = "2024-01-10 PlaceOrder title='Warm Atoms' vendor=V1 fund=PHYS price=45"
RECEIPT = "2024-02-10 ReceiveOrder order=1 invoice=A-1 cost=45"
VOUCHER = "2024-02-11 PrepareVoucher vendor=V1"
PAYMENT = "2024-02-20 PayVoucher voucher=1 cheque=7001"
SHELVING = "2024-02-12 ShelveOrder order=1 call_number='QC2 .A1'"
CLOSE = "2024-07-01 CloseYear"
UNTOUCHED = "1000.00 0.00 0.00 0.00 1000.00"


class Accountant(Clerk):
    def enters_each(self, *lines):
        """Enter each line on its own, and return the generations."""
        return [self.enters(line).generation for line in lines]

    def corrects(self, generation, **fields):
        outcome = self.library.correct(generation=generation, set=fields, reason="Mistyped")
        assert outcome.refused == []
        return outcome

    def cannot_correct(self, generation, **fields):
        latest = self.library.outline().latest
        (refusal,) = self.library.correct(generation=generation, set=fields, reason="Test").refused
        assert self.library.outline().latest == latest
        return refusal.code

    def undoes(self, generation, **options):
        outcome = self.library.undo(generation=generation, reason="A mistake", **options)
        assert outcome.refused == []
        return outcome

    def totals(self, fund, **options):
        """A fund's allocated, encumbered, invoiced, paid and balance."""
        rows = self.reads("budget", "fund allocated encumbered invoiced paid balance", **options)
        return next(" ".join(row[1:]) for row in rows if row[0] == fund)


def warnings_of(outcome):
    return " | ".join(warning.message for warning in outcome.warnings)


@pytest.fixture
def clerk(tmp_path, log_url):
    """Whatever a test does, the library must verify and Beancount must accept its ledger."""
    with Library.create(tmp_path / "accounts", log=log_url) as library:
        clerk = Accountant(library)
        clerk.enters(START)
        yield clerk
        assert library.verify().problems == []
        assert loader.load_string(library.export_ledger())[1] == []


def test_moving_a_paid_order_to_another_fund_does_not_touch_its_payment(clerk):
    other = "2024-02-10 RecordInvoice vendor=V1 fund=PHYS invoice=A-2 amount=30"
    order, *_ = clerk.enters_each(ORDER, RECEIPT, other, VOUCHER)
    file = clerk.library.report("payment-file", as_of="2024-02-11", issue=True)
    paid = clerk.enters(PAYMENT).generation
    assert (
        "use `stackroom correct`"
        in clerk.is_refused("2024-03-01 ChangeOrder order=1 fund=CHEM").message
    )

    assert warnings_of(clerk.corrects(order, fund="CHEM")) == ""

    assert clerk.totals("PHYS") == "1000.00 0.00 0.00 30.00 970.00"
    assert clerk.totals("CHEM") == "1000.00 0.00 0.00 45.00 955.00"
    assert clerk.totals("CHEM", as_of="2024-01-31") == "1000.00 45.00 0.00 0.00 955.00"
    assert clerk.totals("PHYS", generation=paid) == "1000.00 0.00 0.00 75.00 925.00"
    assert clerk.reads("vouchers", "voucher total status cheque") == [
        ("1", "75.00", "paid", "7001")
    ]
    assert clerk.reads("invoices", "invoice voucher", fund="CHEM") == [("A-1", "1")]
    assert clerk.reads("vendor-spending", "total unpaid", fund="PHYS") == [("30.00", "0.00")]
    assert clerk.is_refused("2024-03-01 PrepareAllVouchers").code == "invalid"
    assert clerk.reads("payment-file", "voucher", reprint=True) == []
    assert [row["total"] for row in file.rows] == ["75.00"]


def test_a_paid_invoice_can_move_to_a_fund_that_was_entered_after_it(clerk):
    invoice = "2024-02-10 RecordInvoice vendor=V1 fund=PHYS invoice=A-2 amount=30"
    entered, *_ = clerk.enters_each(invoice, VOUCHER, PAYMENT)
    clerk.enters("AddFund fund=GEO name=Geology\nAllocateFund fund=GEO amount=100")
    clerk.corrects(entered, fund="GEO")
    assert clerk.totals("PHYS") == UNTOUCHED
    assert clerk.totals("GEO") == "100.00 0.00 0.00 30.00 70.00"
    assert clerk.reads("vouchers", "total status") == [("30.00", "paid")]


def test_a_paid_order_can_move_to_a_fund_that_was_entered_after_it(clerk):
    order, *_ = clerk.enters_each(ORDER, RECEIPT, VOUCHER, SHELVING, PAYMENT)
    clerk.enters("AddFund fund=GEO name=Geology\nAllocateFund fund=GEO amount=100")
    clerk.corrects(order, fund="GEO")
    assert clerk.totals("PHYS") == UNTOUCHED
    assert clerk.totals("GEO") == "100.00 0.00 0.00 45.00 55.00"


def test_an_order_can_move_to_a_vendor_that_was_entered_after_it(clerk):
    order, *_ = clerk.enters_each(ORDER, RECEIPT, SHELVING)
    clerk.enters("AddSupplier supplier=V2 name='Other Books' kind=vendor")
    clerk.corrects(order, vendor="V2")
    assert clerk.reads("invoices", "vendor total") == [("V2", "45.00")]


def test_an_entry_that_builds_on_such_a_move_can_be_corrected_in_its_turn(clerk):
    order, receipt, _ = clerk.enters_each(ORDER, RECEIPT, VOUCHER)
    clerk.enters("AddFund fund=GEO name=Geology\nAllocateFund fund=GEO amount=100")
    clerk.corrects(order, fund="GEO")
    clerk.corrects(receipt, cost=40)
    assert clerk.totals("GEO") == "100.00 0.00 40.00 0.00 60.00"
    assert clerk.reads("vouchers", "total") == ["40.00"]


def test_further_books_that_a_correction_makes_take_numbers_that_are_still_free(clerk):
    _, receipt, _ = clerk.enters_each(f"{ORDER} copies=3", f"{RECEIPT} copies=1", SHELVING)
    (shelved,) = clerk.reads("book-08", "accession")[-1:]
    clerk.enters("AddBook title=Gift")
    clerk.corrects(receipt, copies=3, cost=135)
    books = dict(clerk.reads("book-08", "accession title"))
    new = [books[str(int(shelved) + step)] for step in range(4)]
    assert new == ["Warm Atoms", "Gift", "Warm Atoms", "Warm Atoms"]


def test_a_charge_cannot_move_to_a_fund_that_was_opened_after_its_date(clerk):
    order, *_ = clerk.enters_each(ORDER, "2024-05-01 AddFund fund=GEO name=Geology")
    assert clerk.cannot_correct(order, fund="GEO") == "out-of-order"


@pytest.mark.parametrize("way", ["correct", "UndoReceipt"])
def test_a_receipt_on_the_wrong_day_can_be_given_an_earlier_one(clerk, way):
    _, receipt = clerk.enters_each(ORDER, "2024-11-03 ReceiveOrder order=1 invoice=A cost=45")
    if way == "correct":
        clerk.corrects(receipt, date="2024-03-11")
    else:
        clerk.enters_each(
            "2024-11-03 UndoReceipt order=1", "2024-03-11 ReceiveOrder order=1 invoice=A cost=45"
        )
    assert clerk.reads("orders", "status", as_of="2024-03-10") == ["on-order"]
    assert clerk.reads("orders", "status", as_of="2024-03-11") == ["in-process"]
    assert clerk.reads("fund-statement", "date action balance", fund="PHYS") == [
        ("2024-01-01", "allocation", "1000.00"),
        ("2024-01-10", "order", "955.00"),
        ("2024-03-11", "receipt", "955.00"),
    ]
    assert clerk.reads("vendor-spending", "longest_days") == [21 + 29 + 11]


@pytest.mark.parametrize("lost", ["before", "after"])
def test_a_mistyped_cost_is_corrected_while_the_book_is_out(clerk, lost):
    loan, loss = "2024-02-13 ChargeBook accession=1 person=P1", "2024-02-14 DeclareLost accession=1"
    _, receipt, *_ = clerk.enters_each(ORDER, f"{RECEIPT}0", VOUCHER, SHELVING, loan)
    assert "stackroom correct" in clerk.is_refused("2024-02-13 UndoReceipt order=1").message
    if lost == "before":
        clerk.enters(loss)
    clerk.corrects(receipt, cost="45", invoice="A-7")
    if lost == "after":
        clerk.enters(loss)
    assert clerk.reads("orders", "cost") == ["45.00"]
    assert clerk.reads("invoice-vouchers", "invoice total") == [("A-7", "45.00")]
    assert clerk.reads("books-by-accession", "accession price") == [("1", "45.00")]
    assert clerk.reads("fines", "person owed") == [("P1", "45.00")]
    assert clerk.totals("PHYS") == "1000.00 0.00 45.00 0.00 955.00"


def test_a_paid_vouchers_total_changes_only_once_its_payment_is_undone(clerk):
    _, receipt, _, payment = clerk.enters_each(ORDER, RECEIPT, VOUCHER, PAYMENT)
    assert clerk.cannot_correct(receipt, cost="54") == "already-paid"
    assert clerk.cannot_correct(receipt, postage="3") == "already-paid"
    undoing = clerk.library.undo(generation=receipt, reason="Test", with_dependents=True)
    assert [each.code for each in undoing.refused] == ["already-paid"]

    assert "the money has left" in warnings_of(clerk.undoes(payment))
    clerk.corrects(receipt, cost="54")
    assert clerk.reads("vouchers", "total status cheque") == [("54.00", "prepared", None)]


def test_a_paid_line_cannot_leave_its_voucher_by_a_new_vendor_or_date(clerk):
    clerk.enters("AddSupplier supplier=V2 name='Other Books' kind=vendor")
    other = "2024-02-10 RecordInvoice vendor=V1 fund=PHYS invoice=A-2 amount=30"
    _, _, invoice, *_ = clerk.enters_each(ORDER, RECEIPT, other, VOUCHER, PAYMENT)
    assert clerk.cannot_correct(invoice, vendor="V2") == "already-paid"
    assert clerk.cannot_correct(invoice, date="2024-03-01") == "already-paid"


def test_a_paid_lines_invoice_number_and_cheque_can_be_corrected(clerk):
    _, receipt, _, payment = clerk.enters_each(ORDER, RECEIPT, VOUCHER, PAYMENT)
    clerk.corrects(receipt, invoice="A-7")
    clerk.corrects(payment, cheque="7010")
    assert clerk.reads("invoice-vouchers", "invoice cheque", voucher="1") == [("A-7", "7010")]
    again = "2024-03-01 RecordInvoice vendor=V1 fund=CHEM amount=45"
    assert warnings_of(clerk.enters(f"{again} invoice=A-1")) == ""
    assert "cheque 7010" in warnings_of(clerk.enters(f"{again} invoice=A-7"))


def test_changing_a_voucher_that_was_sent_for_payment_warns(clerk):
    _, receipt, _ = clerk.enters_each(ORDER, RECEIPT, VOUCHER)
    clerk.library.report("payment-file", issue=True)
    assert "for 45.00; stop its payment" in warnings_of(clerk.corrects(receipt, cost="54"))


def test_undoing_a_voiding_brings_the_payment_back(clerk):
    *_, voiding = clerk.enters_each(
        ORDER, RECEIPT, VOUCHER, PAYMENT, "2024-03-01 VoidVoucher voucher=1"
    )
    clerk.undoes(voiding)
    assert clerk.reads("vouchers", "status cheque") == [("paid", "7001")]
    assert clerk.totals("PHYS") == "1000.00 0.00 0.00 45.00 955.00"
    assert clerk.is_refused("2024-03-02 PrepareVoucher vendor=V1").code == "invalid"


def test_a_closed_year_changes_only_once_its_close_is_undone(clerk):
    order, receipt, close = clerk.enters_each(ORDER, RECEIPT, CLOSE)
    clerk.enters("2024-07-02 RecordInvoice vendor=V1 fund=CHEM invoice=B-1 amount=5")
    assert clerk.cannot_correct(receipt, cost="54") == "closed-year"
    assert clerk.cannot_correct(order, fund="CHEM") == "closed-year"
    assert clerk.cannot_correct(receipt, date="2024-07-05") == "closed-year"
    undoing = clerk.library.undo(generation=receipt, reason="Test", with_dependents=True)
    assert [each.code for each in undoing.refused] == ["closed-year"]
    clerk.corrects(receipt, invoice="A-7")

    clerk.undoes(close)
    clerk.corrects(receipt, cost="54")
    assert clerk.reads("fiscal-years", "year closed allocated invoiced") == [
        (1, None, "2000.00", "59.00")
    ]
    clerk.enters("2024-07-03 CloseYear")
    assert clerk.totals("PHYS") == "54.00 0.00 54.00 0.00 0.00"


def test_an_entry_cannot_be_moved_back_into_a_closed_year(clerk):
    late = "2024-07-02 RecordInvoice vendor=V1 fund=CHEM invoice=B-1 amount=5"
    _, invoice = clerk.enters_each(CLOSE, late)
    assert clerk.cannot_correct(invoice, date="2024-06-28") == "out-of-order"


def test_a_close_can_be_corrected_to_carry_the_balances(clerk):
    *_, close = clerk.enters_each(ORDER, CLOSE)
    clerk.corrects(close, carry_balance=True)
    assert clerk.totals("PHYS") == "1000.00 45.00 0.00 0.00 955.00"


def test_an_order_stands_when_the_money_for_it_is_taken_back(clerk):
    allocation, _ = clerk.enters_each("AllocateFund fund=PHYS amount=5000", f"{ORDER}00")
    outcome = clerk.corrects(allocation, amount="500")
    assert "fund PHYS (Physics) is now overdrawn by 3000.00" in warnings_of(outcome)
    assert "overdrawn by 3500.00" in warnings_of(clerk.undoes(allocation))
    assert clerk.totals("PHYS") == "1000.00 4500.00 0.00 0.00 -3500.00"


def test_an_invoice_keeps_the_rate_that_it_was_entered_at_until_it_is_corrected_too(clerk):
    rate, invoice = clerk.enters_each(
        "SetExchangeRate currency=EUR rate=10.8",
        "RecordInvoice vendor=V1 fund=PHYS invoice=E-1 amount=10 currency=EUR",
    )
    assert "stands as it was made" in warnings_of(clerk.corrects(rate, rate="1.08"))
    assert clerk.reads("invoices", "total") == ["108.00"]
    clerk.corrects(invoice, rate="1.08")
    assert clerk.reads("invoices", "total") == ["10.80"]


def test_undoing_a_report_on_the_wrong_order_reopens_it(clerk):
    _, report = clerk.enters_each(ORDER, "2024-01-20 RecordVendorReport order=1 report=sold")
    assert "stackroom undo" in clerk.is_refused(RECEIPT).message
    clerk.undoes(report)
    assert clerk.totals("PHYS") == "1000.00 45.00 0.00 0.00 955.00"
    clerk.enters(RECEIPT)


def test_numbers_that_were_handed_out_are_not_used_again(clerk):
    order, *_ = clerk.enters_each(ORDER, RECEIPT, VOUCHER, SHELVING)
    clerk.undoes(order, with_dependents=True)
    assert clerk.totals("PHYS") == UNTOUCHED
    clerk.enters_each(
        ORDER, RECEIPT.replace("order=1", "order=2"), VOUCHER, "2024-02-12 ShelveOrder order=2"
    )
    assert clerk.reads("orders", "order") == ["2"]
    assert clerk.reads("vouchers", "voucher") == ["2"]
    assert clerk.reads("books-by-accession", "accession") == ["2"]


def test_a_correction_that_makes_more_books_gives_them_the_next_numbers(clerk):
    _, receipt, _ = clerk.enters_each(f"{ORDER} copies=3", f"{RECEIPT} copies=1", SHELVING)
    clerk.corrects(receipt, copies=3, cost="135")
    clerk.enters("AddBook title='Cold Atoms'")
    assert clerk.reads("books-by-accession", "accession copy_number") == [
        ("1", 1),
        ("2", 2),
        ("3", 3),
        ("4", 1),
    ]


def test_a_correction_makes_fewer_books_unless_one_that_would_go_has_been_lent(clerk):
    _, receipt, _, loan = clerk.enters_each(
        f"{ORDER} copies=3",
        "2024-02-10 ReceiveOrder order=1 invoice=A-1 cost=135",
        SHELVING,
        "2024-02-13 ChargeBook accession=3 person=P1",
    )
    assert clerk.cannot_correct(receipt, copies=2, cost="90") == "unknown-record"
    clerk.undoes(loan)
    clerk.corrects(receipt, copies=2, cost="90")
    clerk.enters("AddBook title='Cold Atoms'")
    assert clerk.reads("books-by-accession", "accession") == ["1", "2", "4"]
    assert clerk.reads("orders", "status outstanding") == [("part-received", 1)]
    assert clerk.totals("PHYS") == "1000.00 45.00 90.00 0.00 865.00"
