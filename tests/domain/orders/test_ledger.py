"""The ledger is proved twice: by its own check, and by Beancount."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest
import random_commands
from beancount import loader
from beancount.core import data, realization
from msgspec.structs import replace

from stackroom import Library
from stackroom.domain.orders.charge_records import CHARGES, VOUCHERS
from stackroom.domain.orders.ledger import CLOSINGS, POSTINGS
from stackroom.domain.orders.records import ORDERS
from stackroom.formats.writing.exports.beancount import beancount
from stackroom.history.ledger_check import imbalances

SIGNS = {"Allocated": -1, "Encumbered": 1, "Invoiced": 1, "Paid": 1, "Available": 1}
COLUMNS = ("allocated", "encumbered", "invoiced", "paid", "balance")


def loaded(library):
    text = library._workspace.read(lambda snapshot: "".join(beancount(snapshot.tables)))
    entries, errors, _ = loader.load_string(text)
    assert errors == []
    return entries


def balances_by_beancount(entries, day):
    root = realization.realize([entry for entry in entries if entry.date <= day])
    found = Counter()
    for opened in (entry for entry in entries if isinstance(entry, data.Open)):
        kind = opened.account.rpartition(":")[2]
        balance = realization.get_or_create(root, opened.account).balance
        found[opened.meta["fund"], kind] = SIGNS[kind] * balance.get_currency_units("USD").number
    return found


def balances_by_report(library, day):
    """Beancount's accounts hold the sum of the open years."""
    found = Counter()
    for year in library.report("fiscal-years", as_of=day).rows:
        rows = [] if year["closed"] else library.report("budget", as_of=day, year=year["year"]).rows
        for row in rows:
            for kind, column in zip(SIGNS, COLUMNS, strict=True):
                found[row["fund"], kind] += Decimal(row[column])
    return found


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 20))]
)
def test_beancount_accepts_a_random_history_and_finds_the_same_balances(tmp_path, seed):
    with Library.create(tmp_path / "library") as library:
        for batch in random_commands.batches(seed):
            library.submit(batch, keep_going=True)
        entries = loaded(library)
        assert sum(isinstance(entry, data.Transaction) for entry in entries) > 100
        closes = [row["closed"] for row in library.report("fiscal-years").rows if row["closed"]]
        days = [
            random_commands.FIRST_DAY + timedelta(n)
            for n in random.Random(0).sample(range(520), 12)
        ]
        for day in (*days, *map(date.fromisoformat, closes)):
            assert balances_by_beancount(entries, day) == balances_by_report(library, day), day


def test_any_fund_code_and_any_title_make_a_valid_beancount_file(clerk):
    title = 'A "quoted" title\\'
    codes = ["a", "A-2", "物理", "化学", "é:x y"]
    clerk.library.submit(
        [
            *({"type": "AddFund", "fund": code, "name": title} for code in codes),
            *({"type": "AllocateFund", "fund": c, "amount": n} for n, c in enumerate(codes, 1)),
            {"type": "PlaceOrder", "title": title, "vendor": "V", "fund": "a", "price": 1},
        ],
        date="2024-01-02",
    )
    entries, day = loaded(clerk.library), date(2024, 1, 2)
    assert entries[-1].narration == f"Order: {title}"
    assert balances_by_beancount(entries, day) == balances_by_report(clerk.library, day)


class Tampered:
    """A state in which each row of one table has been altered, or if that gives None, lost."""

    def __init__(self, state, table, alter):
        self.state, self.table, self.alter = state, table, alter

    def get(self, table, key):
        row = self.state.get(table, key)
        return self.alter(row) if row and table is self.table else row

    need = get

    def scan(self, table, *prefix):
        rows = ((key, self.get(table, key)) for key, _ in self.state.scan(table, *prefix))
        return [(key, row) for key, row in rows if row]


def without_an_entry(posting):
    return replace(posting, entries=posting.entries[1:]) if posting.action == "order" else posting


@pytest.mark.parametrize(
    ("table", "alter", "problem"),
    [
        (POSTINGS, without_an_entry, "order of 2024-01-01 differ by 30.00 in fund A (Art)"),
        (CLOSINGS, lambda row: replace(row, entries=()), "closing year 1 left 11.00 paid"),
        (ORDERS.records, lambda row: replace(row, encumbrance=()), "has 10.00 encumbered"),
        (CHARGES, lambda row: None, "has 12.00 invoiced"),
        (VOUCHERS.records, lambda row: replace(row, lines=()), "has 11.00 paid in fiscal year 1"),
    ],
)
def test_the_check_finds_each_way_of_not_balancing(clerk, table, alter, problem):
    clerk.enters("""
        PlaceOrder title=T vendor=V fund=A price=10 copies=3
        ReceiveOrder order=1 invoice=1 cost=11 copies=1
        PrepareVoucher vendor=V
        PayVoucher voucher=1
        ReceiveOrder order=1 invoice=2 cost=12 copies=1
        CloseYear
    """)
    read = clerk.library._workspace.read
    assert read(lambda snapshot: imbalances(snapshot.tables)) == []
    found = read(lambda snapshot: imbalances(Tampered(snapshot.tables, table, alter)))
    assert any(problem in each for each in found), found


def test_the_demonstration_covers_two_fiscal_years(demo_path):
    with Library(demo_path) as library:
        paid = [Decimal(row["paid"]) for row in library.report("fiscal-years").rows]
    assert len(paid) == 2
    assert min(paid) > 0
