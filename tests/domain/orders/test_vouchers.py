import csv

import pytest


@pytest.fixture(autouse=True)
def charges(clerk):
    clerk.enters("""
        PlaceOrder title=Ferns vendor=V fund=A price=20
        2024-02-01 ReceiveOrder order=1 invoice=I-1 cost=21 postage=2
        2024-02-10 RecordInvoice vendor=V fund=B invoice=I-2 amount=100
        2024-02-10 RecordInvoice vendor=W fund=B invoice=I-1 amount=7
    """)


def test_a_voucher_gathers_one_vendors_charges_up_to_its_date(clerk):
    assert clerk.is_refused("2024-01-31 PrepareVoucher vendor=V").code == "out-of-order"
    clerk.enters("2024-02-09 PrepareVoucher vendor=V\n2024-02-10 PrepareVoucher vendor=V")
    assert clerk.reads("vouchers", "voucher total") == [("1", "23.00"), ("2", "100.00")]
    assert clerk.is_refused("2024-02-11 PrepareVoucher vendor=V").code == "invalid"


def test_no_charge_is_on_two_vouchers_on_any_day(clerk):
    clerk.enters("""
        2024-02-02 PrepareVoucher vendor=V
        2024-03-01 VoidVoucher voucher=1
        2024-02-20 PrepareVoucher vendor=V
        2024-03-01 PrepareVoucher vendor=V
    """)
    assert clerk.reads("vouchers", "total status") == [
        ("23.00", "void"),
        ("100.00", "prepared"),
        ("23.00", "prepared"),
    ]


def test_all_vendors_get_a_voucher_but_one_in_credit(clerk, warnings):
    (warning,) = warnings("""
        AddSupplier supplier=X name=Third kind=vendor
        RecordInvoice vendor=X fund=A invoice=C-1 amount=-3
        2024-03-01 PrepareAllVouchers
    """)
    assert "supplier X (Third) owes the library 3.00" in warning
    assert clerk.reads("vouchers", "voucher vendor total") == [
        ("1", "V", "123.00"),
        ("2", "W", "7.00"),
    ]


def test_a_library_can_require_approval_from_a_day_on(clerk):
    clerk.enters("2024-03-01 PrepareAllVouchers\n2024-03-05 SetOrderPolicy require_approval=yes")
    clerk.enters("2024-03-04 PayVoucher voucher=2")
    assert clerk.is_refused("2024-03-05 PayVoucher voucher=1").code == "not-approved"
    assert clerk.reads("payment-file", "voucher") == []
    clerk.enters("2024-03-07 ApproveVoucher voucher=1")
    assert clerk.reads("payment-file", "voucher") == ["1"]
    assert clerk.is_refused("2024-03-06 PayVoucher voucher=1").code == "out-of-order"
    clerk.enters("2024-03-07 PayVoucher voucher=1 cheque=7001")
    assert clerk.reads("vouchers", "status cheque") == [("paid", "7001"), ("paid", None)]


@pytest.mark.parametrize(
    ("steps", "code"),
    [
        ("PayVoucher voucher=1\nPayVoucher voucher=1", "already-paid"),
        ("PayVoucher voucher=1\nApproveVoucher voucher=1", "already-paid"),
        ("PayVoucher voucher=1\nUndoReceipt order=1", "already-paid"),
        ("ApproveVoucher voucher=1\nApproveVoucher voucher=1", "duplicate"),
        ("VoidVoucher voucher=1\nPayVoucher voucher=1", "void"),
        ("VoidVoucher voucher=1\nVoidVoucher voucher=1", "void"),
        ("2024-02-29 PayVoucher voucher=1", "out-of-order"),
        ("PayVoucher voucher=1\n2024-03-02 VoidVoucher voucher=1", "out-of-order"),
    ],
)
def test_a_voucher_takes_each_step_once_and_in_order(clerk, steps, code):
    clerk.enters("2024-03-01 PrepareVoucher vendor=V")
    assert clerk.is_refused(steps, date="2024-03-05").code == code


def test_voiding_a_payment_makes_its_charges_unpaid_again(clerk, totals):
    clerk.enters("PrepareVoucher vendor=V\nPayVoucher voucher=1", date="2024-03-01")
    assert totals() == "1000.00 0.00 0.00 23.00 977.00"
    clerk.enters("2024-03-02 VoidVoucher voucher=1")
    assert totals() == "1000.00 0.00 23.00 0.00 977.00"
    assert clerk.reads("invoices", "voucher") == [None] * 3


def test_the_payment_file_sends_each_voucher_once(clerk, run, tmp_path, warnings):
    clerk.enters("2024-03-01 PrepareVoucher vendor=V")
    run(f"report payment-file --as-of 2024-03-31 --issue -o {tmp_path}/pay.csv")
    (row,) = csv.DictReader((tmp_path / "pay.csv").read_text("utf-8-sig").splitlines())
    columns = ("voucher", "address", "invoices", "total", "currency")
    assert [row[name] for name in columns] == ["1", "1 Sample Street", "I-1; I-2", "123.00", "USD"]
    clerk.enters("2024-03-01 PrepareVoucher vendor=W")
    assert clerk.reads("payment-file", "voucher") == ["2"]
    assert clerk.reads("payment-file", "voucher", as_of="2024-03-31") == ["2"]
    assert clerk.reads("payment-file", "voucher", reprint=True) == ["1", "2"]
    assert "stop its payment" in warnings("2024-04-01 VoidVoucher voucher=1")[0]


def test_a_payment_is_on_the_trail_of_the_order_that_it_pays(clerk, run):
    clerk.enters("PrepareVoucher vendor=V\nPayVoucher voucher=1", date="2024-03-01")
    types = [row["type"] for row in run.json("audit --order 1")["rows"]]
    assert types == ["PlaceOrder", "ReceiveOrder", "PrepareVoucher", "PayVoucher"]
