"""Orders, receipts and the budget, in a small order file and in one of 100,000 orders."""

import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from stackroom import Library
from stackroom.bench.catalogue import seconds

FUNDS, VENDORS, ORDERS_A_YEAR, FIRST_YEAR = 30, 40, 10_000, 2010
REPORTS: dict[str, dict[str, Any]] = {
    "budget": {},
    "fund-statement": {"fund": "1"},
    "on-order": {},
    "vendor-spending": {},
}


def opening() -> Iterator[dict[str, object]]:
    for number in range(VENDORS):
        yield {"type": "AddSupplier", "supplier": number, "name": f"V{number}", "kind": "vendor"}
    for number in range(FUNDS):
        yield {"type": "AddFund", "fund": number, "name": f"Fund {number}"}


def placing(number: int) -> dict[str, object]:
    terms = {"vendor": number % VENDORS, "fund": number % FUNDS, "price": "16.99", "discount": 12}
    return {"type": "PlaceOrder", "order": number, "title": f"Title {number}", **terms}


def year_of_orders(year: int) -> Iterator[dict[str, object]]:
    """One order in fifty never comes."""
    first = date(FIRST_YEAR + year, 1, 1)
    if year:
        yield {"type": "CloseYear", "date": first}
    for fund in range(FUNDS):
        yield {"type": "AllocateFund", "date": first, "fund": fund, "amount": 50_000}
    for place in range(ORDERS_A_YEAR):
        number = year * ORDERS_A_YEAR + place
        order = {"order": number, "date": first + timedelta(place * 360 // ORDERS_A_YEAR)}
        yield placing(number) | order
        if place % 50:
            yield {"type": "ReceiveOrder", "invoice": number, "cost": "15.00", **order}
            yield {"type": "ShelveOrder", **order}
    last = date(FIRST_YEAR + year, 12, 31)
    for vendor in range(VENDORS):
        voucher = {"date": last, "voucher": f"{year}-{vendor}"}
        yield {"type": "PrepareVoucher", "vendor": vendor, **voucher}
        yield {"type": "PayVoucher", **voucher}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Library.create(Path(folder, "lib")) as library:
        library.submit(list(opening()), date=date(FIRST_YEAR, 1, 1))
        for year in range(10):
            batch = list(year_of_orders(year))
            taken = seconds(partial(library.submit, batch))
            held = len(library.report("vouchers", status="paid").rows)
            assert held == (year + 1) * VENDORS, "the batch was refused"
            if year in (0, 9):
                print(f"With {(year + 1) * ORDERS_A_YEAR:,} orders")
                print(f"  {'submit':24}{len(batch) / taken:8,.0f} commands/s")
                one = partial(library.submit, [placing(10**6)], dry_run=True)
                print(f"  {'decide one PlaceOrder':24}{seconds(one, 9) * 1000:8.1f} ms")
                for name, options in REPORTS.items():
                    taken = seconds(partial(library.report, name, **options), 3)
                    print(f"  {'report ' + name:24}{taken * 1000:8.1f} ms")


if __name__ == "__main__":
    main()
