import pytest


@pytest.fixture(autouse=True)
def an_order_with_thirty_days_to_come(clerk):
    clerk.enters("SetOrderPolicy claim_days=30\nPlaceOrder title=T vendor=V fund=A price=40")


def test_an_order_is_late_from_the_day_after_its_time_runs_out(clerk):
    assert clerk.reads("late-orders", "days_late", as_of="2024-01-31") == []
    assert clerk.reads("late-orders", "days_late", as_of="2024-02-01") == [1]
    assert clerk.is_refused("2024-01-31 ClaimLateOrders").code == "invalid"


def test_a_claim_gives_the_vendor_its_time_again(clerk):
    assert clerk.reads("order-claims", "claim", as_of="2024-02-01") == [1]
    clerk.enters("2024-02-01 ClaimLateOrders")
    assert clerk.reads("late-orders", "claims claim_due") == [(1, "2024-03-03")]
    assert clerk.reads("order-claims", "claim", as_of="2024-03-02") == []
    assert clerk.reads("order-claims", "claim", as_of="2024-03-03") == [2]


def test_a_promised_date_holds_off_lateness_and_claims(clerk):
    clerk.enters("2024-01-20 RecordVendorReport order=1 report=will-supply promised=2024-06-01")
    assert clerk.reads("late-orders", "order", as_of="2024-06-01") == []
    assert clerk.reads("late-orders", "days_late report claim_due", as_of="2024-06-02") == [
        (1, "will-supply", "2024-06-02")
    ]


@pytest.mark.parametrize(
    ("report", "status", "encumbered"),
    [
        ("searching", "on-order", "40.00"),
        ("out-of-print", "on-order", "40.00"),
        ("out-of-stock", "on-order", "40.00"),
        ("not-yet-published", "on-order", "40.00"),
        ("out-of-print cancel=yes", "cancelled", "0.00"),
        ("sold", "cancelled", "0.00"),
        ("cancelled", "cancelled", "0.00"),
    ],
)
def test_only_some_reports_end_an_order(clerk, report, status, encumbered):
    clerk.enters(f"RecordVendorReport order=1 report={report}")
    assert clerk.reads("orders", "status report") == [(status, report.split()[0])]
    assert clerk.reads("budget", "encumbered")[0] == encumbered


def test_a_book_that_came_before_it_was_claimed_can_be_entered_with_its_true_date(clerk):
    clerk.enters("2024-02-10 ClaimOrder order=1\n2024-02-08 ReceiveOrder order=1 invoice=1 cost=40")
    assert clerk.reads("vendor-spending", "median_days") == [38]
    assert clerk.is_refused("2024-02-11 ClaimOrder order=1").code == "duplicate"


def test_another_vendor_starts_afresh(clerk):
    clerk.enters("2024-02-10 ClaimOrder order=1\n2024-03-01 ChangeOrder order=1 vendor=W")
    assert clerk.reads("late-orders", "vendor days_late claims", as_of="2024-04-01") == [
        ("W", 1, 0)
    ]
