"""Each limit on orders and money, tried from both sides. Funds A and B hold 1000.00 each."""

from transcripts import play

ORDER = "PlaceOrder title=Optics vendor=V fund=A"
INVOICE = "RecordInvoice vendor=V fund=A"


def test_a_price_may_be_nothing_and_a_discount_anything_from_0_to_100(clerk, totals):
    play(
        clerk,
        f"""
        {ORDER} price=-0.01 -> refused invalid price
        {ORDER} price=0
        ReceiveOrder order=1 invoice=I1 cost=0
        {ORDER} price=10 discount=-0.1 -> refused invalid discount
        {ORDER} price=10 discount=0
        {ORDER} price=20 discount=100.1 -> refused invalid discount
        {ORDER} price=20 discount=100
        RequestBook title=Algebra price=-0.01 -> refused invalid price
        RequestBook title=Algebra price=0
    """,
    )
    assert totals() == "1000.00 10.00 0.00 0.00 990.00"


def test_an_amount_must_be_less_than_ten_trillion(clerk):
    play(
        clerk,
        f"""
        {ORDER} price=100000000000 copies=100 overdraw=yes -> refused invalid price
        {ORDER} price=99999999999.99 copies=100 overdraw=yes
    """,
    )


def test_a_transfer_must_move_something_and_a_total_can_be_set_to_nothing(clerk, totals):
    play(
        clerk,
        """
        TransferFunds from_fund=A to_fund=B amount=0 -> refused invalid amount
        TransferFunds from_fund=A to_fund=B amount=0.01
        CorrectFund fund=A total=allocated action=add amount=-0.01 comment=Slip -> refused invalid
        CorrectFund fund=A total=allocated action=replace amount=0 comment=Slip
    """,
    )
    assert totals("A") == "0.00 0.00 0.00 0.00 0.00"
    assert totals("B") == "1000.01 0.00 0.00 0.00 1000.01"


def test_every_command_that_overdraws_a_fund_says_by_how_much(clerk):
    play(
        clerk,
        f"""
        AddJournal journal=J title='Plasma Letters' frequency=monthly vendor=V
        PlaceStandingOrder order=S title=Advances vendor=V fund=A
        AllocateFund fund=A amount=-1000 -> no warning
        AllocateFund fund=A amount=-1 -> warns by 1.00
        TransferFunds from_fund=A to_fund=B amount=1 overdraw=yes -> warns by 2.00
        CorrectFund fund=A total=paid action=add amount=1 comment=Fee -> warns by 3.00
        {INVOICE} invoice=I1 amount=1 -> warns by 4.00
        AddJournalPayment journal=J amount=1 fund=A -> warns by 5.00
        ReceiveStandingItem standing_order=S volume=1 invoice=I2 cost=1 -> warns by 6.00
        {ORDER} order=X price=1 overdraw=yes -> warns by 7.00
        ChangeOrder order=X price=2 overdraw=yes -> warns by 8.00
        ReceiveOrder order=X invoice=I3 cost=3 -> warns by 9.00
        {ORDER} order=Y price=5 overdraw=yes
        ReceiveOrder order=Y invoice=I4 cost=4 -> no warning
        UndoReceipt order=Y -> warns by 14.00
    """,
    )


def test_an_order_takes_from_a_request_only_what_it_does_not_give_itself(clerk):
    play(
        clerk,
        """
        RequestBook request=bare title=Algebra
        RequestBook request=full title=Botany fund=A price=10
        PlaceOrder vendor=V fund=A price=10 -> refused invalid title
        PlaceOrder vendor=V title=Optics price=10 -> refused invalid fund
        PlaceOrder vendor=V title=Optics fund=A -> refused invalid price
        PlaceOrder vendor=V request=bare fund=A -> refused invalid price
        PlaceOrder vendor=V request=full currency=EUR rate=2 -> refused invalid price
        PlaceOrder vendor=V request=full fund=B price=12
    """,
    )
    assert clerk.reads("orders", "title fund encumbered") == [("Botany", "B", "12.00")]


def test_a_rate_belongs_to_one_foreign_currency(clerk, totals):
    play(
        clerk,
        f"""
        SetExchangeRate currency=USD rate=2 -> refused invalid currency
        SetExchangeRate currency=EURO rate=2 -> refused invalid currency
        {ORDER} price=10 currency=EUR rate=2
        ReceiveOrder order=1 invoice=I1 cost=10 currency=GBP -> refused invalid rate
        ChangeOrder order=1 price=10 currency=GBP -> refused invalid rate
        ChangeOrder order=1 rate=3
    """,
    )
    assert totals() == "1000.00 30.00 0.00 0.00 970.00"


def test_a_foreign_total_includes_postage_and_has_no_fractions_of_a_cent(clerk):
    invoice = f"{INVOICE} invoice=I1 currency=EUR rate=2"
    play(
        clerk,
        f"""
        {invoice} amount=10.001 postage=1 -> refused invalid amount
        {invoice} amount=10 postage=1
    """,
    )
    assert clerk.reads("invoices", "foreign_total total") == [("11.00", "22.00")]


def test_shares_name_each_fund_once_and_none_that_is_retired(clerk, totals):
    play(
        clerk,
        f"""
        AddFund fund=A name=Again -> refused duplicate
        SetMatchingFunds fund=A shares=B:1 -> refused invalid shares
        {ORDER} price=40 shares='A:1;A:1' -> refused invalid shares
        {ORDER} price=40
        ChangeOrder order=1 shares='A:1;B:3'
        SetMatchingFunds fund=A shares='A:1;B:1'
        ChangeFund fund=B retired=yes
        {ORDER} price=40 -> refused retired
    """,
    )
    assert totals() == "1000.00 10.00 0.00 0.00 990.00"


def test_the_terms_of_an_order_are_fixed_once_it_is_cancelled(clerk):
    play(
        clerk,
        f"""
        {ORDER} price=10
        CancelOrder order=1
        ChangeOrder order=1 price=12 -> refused cancelled
        PlaceStandingOrder order=S title=Advances vendor=V fund=A
        ChangeOrder order=S copies=2
        CancelOrder order=S
        CancelOrder order=S -> refused cancelled
        ChangeOrder order=S copies=3 -> refused cancelled
    """,
    )


def test_a_standing_order_is_received_by_named_items_that_are_never_awaited(clerk, totals):
    play(
        clerk,
        """
        PlaceStandingOrder order=S title=Advances vendor=V fund=A -> no warning
        PlaceStandingOrder order=T title=Advances vendor=V fund=A -> warns on order already
        ReceiveOrder order=S invoice=I1 cost=10 -> refused invalid order
        ReceiveStandingItem standing_order=S invoice=I1 cost=10 -> refused invalid title
        ReceiveStandingItem standing_order=S order=X title=Lasers invoice=I1 cost=10
        UndoReceipt order=X
    """,
    )
    assert totals() == "1000.00 0.00 0.00 0.00 1000.00"


def test_a_promise_is_for_an_order_that_stands_and_a_day_that_has_not_passed(clerk):
    report = "2024-02-01 RecordVendorReport order=1"
    play(
        clerk,
        f"""
        {ORDER} price=10
        {report} report=sold promised=2024-03-01 -> refused invalid promised
        {report} report=will-supply promised=2024-01-31 -> refused invalid promised
        {report} report=will-supply promised=2024-02-01
        2024-02-01 ClaimLateOrders -> refused invalid
        2024-02-02 ClaimLateOrders
        2024-05-02 ClaimLateOrders -> refused invalid
        2024-05-03 ClaimLateOrders
    """,
    )  # The first claim gives the vendor another 90 days, which end on 2 May.


def test_a_late_entry_of_claims_passes_over_orders_placed_or_received_by_then(clerk):
    play(
        clerk,
        f"""
        {ORDER} price=10
        {ORDER} price=10
        2024-02-01 ReceiveOrder order=2 invoice=I1 cost=10
        2024-07-01 UndoReceipt order=2
        2024-07-01 {ORDER} price=10
        2024-06-01 ClaimLateOrders
    """,
    )
    late = clerk.reads("late-orders", "order claims", as_of="2024-07-02")
    assert sorted(late) == [("1", 1), ("2", 0)]


def test_lines_of_one_invoice_differ_by_their_amount_or_for_a_journal_by_their_sign(clerk):
    play(
        clerk,
        f"""
        AddJournal journal=J title='Plasma Letters' frequency=monthly
        {INVOICE} invoice=I1 description=Binding amount=10
        {INVOICE} invoice=I1 description=Binding amount=20
        {INVOICE} invoice=I1 journal=J amount=10
        {INVOICE} invoice=I1 journal=J amount=20 -> refused duplicate
        {INVOICE} invoice=I1 journal=J amount=-5
        {INVOICE} invoice=I1 journal=J amount=0
        {INVOICE} invoice=I1 journal=J postage=2 -> refused duplicate
    """,
    )


def test_a_voucher_for_nothing_is_payable_and_one_for_less_is_a_refund(clerk):
    play(
        clerk,
        f"""
        PrepareAllVouchers -> refused invalid
        {INVOICE} invoice=I1 amount=0
        PrepareVoucher vendor=V -> no warning
        {INVOICE} invoice=I2 amount=0
        RecordInvoice vendor=W fund=A invoice=I3 amount=5
        PrepareAllVouchers -> no warning
        {INVOICE} invoice=C1 amount=-0.01
        PrepareAllVouchers -> refused invalid
        PrepareVoucher vendor=V -> warns refund
    """,
    )
    assert clerk.reads("vouchers", "voucher vendor total") == [
        ("1", "V", "0.00"),
        ("2", "V", "0.00"),
        ("3", "W", "5.00"),
        ("4", "V", "-0.01"),
    ]


def test_a_voucher_dated_too_early_is_told_the_day_of_the_first_charge(clerk):
    clerk.enters(f"""
        2024-02-01 {INVOICE} invoice=I1 amount=1
        2024-03-01 {INVOICE} invoice=I2 amount=1
    """)
    refusal = clerk.is_refused("2024-01-31 PrepareAllVouchers")
    assert refusal.code == "out-of-order"
    assert "2024-02-01" in refusal.message


def test_voiding_asks_to_stop_only_a_payment_that_has_not_been_made(clerk, library):
    clerk.enters(f"{INVOICE} invoice=I1 amount=10\nPrepareVoucher vendor=V")
    library.report("payment-file", issue=True, as_of="2024-01-01")
    warnings = clerk.enters("PayVoucher voucher=1\nVoidVoucher voucher=1").warnings
    assert not any("payment file" in warning.message for warning in warnings)


def test_a_request_is_a_likely_repeat_unless_its_author_or_volume_differs(clerk):
    play(
        clerk,
        f"""
        {ORDER} price=1 author='Alder, A' volume=1 isbn=9780306406157
        PlaceOrder vendor=V fund=A price=1 title=Algebra
        RequestBook title='Optics: a primer' -> warns on order already
        RequestBook title='The optics' volume=1 -> warns on order already
        RequestBook title=Optics volume=2 -> no warning
        RequestBook title=Optics author='Birch, A' -> no warning
        RequestBook title=Light author='Birch, B' isbn=9780306406157 -> warns on order already
        RequestBook title=Algebra author='Birch, B' volume=2 -> warns on order already
    """,
    )


def test_each_shelved_copy_needs_numbers_of_its_own(clerk):
    play(
        clerk,
        f"""
        AddBook accession=7 title=Algebra barcode=B7
        {ORDER} price=10 copies=2
        ReceiveOrder order=1 invoice=I1 cost=20
        ShelveOrder order=1 copies=2 accessions=8 -> refused invalid accessions
        ShelveOrder order=1 accessions=8,8 -> refused duplicate
        ShelveOrder order=1 barcodes=B7,B8 -> refused duplicate
        ShelveOrder order=1 accessions=8,9 barcodes=B8,B9
        ChangeBook accession=9 title=Light
    """,
    )
    books = clerk.reads("book-01", "accession title copy_number")
    assert books == [("7", "Algebra", 1), ("8", "Light", 1), ("9", "Light", 2)]


def test_a_further_copy_is_shelved_like_the_first_and_cannot_be_described_otherwise(clerk, library):
    play(
        clerk,
        f"""
        AddPerson person=1 name='Alder, A'
        AddBook accession=7 title=Optics collection=annex loan_class=short material=map pages=90
        {ORDER} price=10 copies=3 requester=1
        ReceiveOrder order=1 invoice=I1 cost=30
        ShelveOrder order=1 copy_of=7 accessions=8 pages=91 -> refused invalid
        ShelveOrder order=1 copy_of=7 accessions=8 pages=90
        ShelveOrder order=1 accessions=9 status=departmental
        ShelveOrder order=1 accessions=10 status=desk
    """,
    )
    further, departmental = (library.show("book", code).record for code in ("8", "9"))
    kept = [further[field] for field in ("collection", "loan_class", "material")]
    assert kept == ["annex", "short", "map"]
    assert departmental["department"] == "Arts"
