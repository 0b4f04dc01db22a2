import pytest

from stackroom import Library


@pytest.fixture
def subscribed(serials):
    serials.enters("""
        ChangeJournal journal=J expires=2024-12-31
        AddFund fund=F name=Serials
        AllocateFund fund=F amount=1000
    """)
    return serials


def invoiced(clerk):
    return clerk.reads("budget", "invoiced")[0]


def test_renewals_are_split_between_vendors_and_direct_orders_with_addresses(subscribed):
    subscribed.enters(
        "AddJournal journal=K title=K frequency=annual publisher=P expires=2024-06-30"
    )

    def renewals(**options):
        return subscribed.reads("renewals", "journal lapsed address", as_of="2024-08-31", **options)

    assert renewals(months=3) == [("K", True, "Plasma Society, 1 Ion Road")]
    assert renewals(months=4, ordered="direct") == renewals(months=3)
    assert renewals(months=4, ordered="vendor") == [("J", False, "Harbour Subscriptions")]


@pytest.mark.parametrize("change", ["status=discontinued", "ends=2024-12-31"])
def test_a_journal_that_is_given_up_is_not_renewed(subscribed, change):
    subscribed.enters(f"ChangeJournal journal=J {change}")
    assert subscribed.reads("renewals", "journal", as_of="2024-12-01") == []


def test_a_renewal_warning_is_given_once_for_each_period_if_asked(subscribed):
    assert subscribed.reads("renewals", "journal", as_of="2024-10-01", issue=True) == ["J"]
    assert subscribed.reads("renewals", "journal", as_of="2024-11-01", new=True) == []
    subscribed.enters("2024-11-05 RenewSubscription journal=J expires=2025-12-31")
    assert subscribed.reads("renewals", "journal", as_of="2025-11-01", new=True) == ["J"]


def test_this_years_period_and_the_next_stand_together(subscribed):
    subscribed.enters("2024-10-01 RenewSubscription journal=J expires=2025-12-31")
    assert subscribed.reads("subscriptions", "starts expires status", as_of="2024-11-01") == [
        (None, "2024-12-31", "current"),
        ("2025-01-01", "2025-12-31", "next"),
    ]
    renewal = "RenewSubscription journal=J"
    assert subscribed.is_refused(f"2024-10-02 {renewal} expires=2025-12-31").code == "invalid"
    assert subscribed.is_refused(f"2024-09-30 {renewal} expires=2026-12-31").code == "out-of-order"
    subscribed.enters("""
        2024-10-02 DeleteSubscription journal=J
        2024-10-02 ChangeSubscription journal=J starts=2024-01-01
    """)
    assert subscribed.reads("subscriptions", "starts expires") == [("2024-01-01", "2024-12-31")]


def test_an_extension_runs_to_the_last_of_its_issues(subscribed):
    subscribed.enters("""
        ExtendSubscription journal=J issues=2
        AddJournal journal=Q title=Quarterly frequency=quarterly expires=2024-12-31
        ExtendSubscription journal=Q issues=2
        AddJournal journal=I title=Irregular frequency=irregular expires=2024-12-31
    """)
    assert subscribed.reads("subscriptions", "expires extra_issues")[1:] == [
        ("2025-02-15", 2),
        ("2025-06-30", 2),
    ]
    assert subscribed.is_refused("ExtendSubscription journal=I issues=2").field == "expires"


def test_payments_that_name_a_fund_post_to_it_in_the_librarys_money(subscribed):
    subscribed.enters("""
        AddJournalPayment journal=J amount=100 currency=eur rate=1.1 number=1 fund=F
        AddJournalPayment journal=J amount=20 kind=supplementary number=2 fund=F
        AddJournalPayment journal=J amount=5 kind=credit-note number=3 fund=F
        AddJournalPayment journal=J amount=9000 currency=JPY number=4
        RecordInvoice vendor=V fund=F invoice=B-1 amount=7 journal=J
    """)
    assert invoiced(subscribed) == "132.00"
    assert subscribed.reads("journal-payments", "kind currency amount posted") == [
        ("main", "EUR", "100.00", "110.00"),
        ("supplementary", "USD", "20.00", "20.00"),
        ("credit-note", "USD", "5.00", "-5.00"),
        ("main", "JPY", "9000", None),
        ("invoice", "USD", "7.00", "7.00"),
    ]
    subscribed.enters("PrepareVoucher vendor=V\nPayVoucher voucher=1")
    assert subscribed.reads("budget", "invoiced paid") == [("0.00", "132.00")]


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("AddJournalPayment journal=J amount=100 number=44 fund=F", "duplicate"),
        ("AddJournalPayment journal=J amount=100 number=45 invoice=S-1 fund=F", "duplicate"),
        ("RecordInvoice vendor=V fund=F invoice=S-1 amount=100 journal=J", "duplicate"),
        ("ChangeJournalPayment payment=1 fund=F", "duplicate"),
        ("ChangeJournalPayment payment=1 amount=90", "in-use"),
        ("DeleteJournalPayment payment=1", "in-use"),
        ("DeleteJournal journal=J", "in-use"),
    ],
)
def test_a_payment_is_posted_once_and_then_stands(subscribed, command, code):
    subscribed.enters("""
        AddJournalPayment journal=J amount=100 number=44 invoice=S-1
        ChangeJournalPayment payment=1 fund=F
        ChangeJournalPayment payment=1 despatched=2024-01-03
    """)
    assert invoiced(subscribed) == "100.00"
    assert subscribed.is_refused(command).code == code


def test_a_payment_that_was_not_posted_can_be_changed_and_deleted(subscribed):
    subscribed.enters("""
        AddJournalPayment journal=J amount=100
        2024-01-02 ChangeJournalPayment payment=1 amount=90
        2024-01-03 DeleteJournalPayment payment=1
    """)
    days = ("2024-01-01", "2024-01-02", "2024-01-03")
    amounts = [subscribed.reads("journal-payments", "amount", as_of=day) for day in days]
    assert amounts == [["100.00"], ["90.00"], []]


@pytest.mark.parametrize("fault", ["amount=-5", "amount=1.005", "amount=1 currency=ZZQ"])
def test_an_impossible_amount_is_refused(subscribed, fault):
    assert subscribed.is_refused(f"AddJournalPayment journal=J {fault}").code == "invalid"


def test_the_demos_subscriptions_are_paid_from_its_periodicals_fund(demo_path):
    with Library(demo_path) as library:
        payments = library.report("journal-payments").rows
    assert {payment["fund"] for payment in payments} == {"SERIALS"}
