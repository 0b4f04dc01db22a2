"""The desks for receiving orders and paying for them."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from stackroom.projections.reports.orders.spending import NOT_ON_A_VOUCHER
from stackroom.web.names import with_names
from stackroom.web.pages.search import matching
from stackroom.web.routing import get
from stackroom.web.tables import arranged_page, with_rows
from stackroom.web.visit import Answer, Visit

PAID_SHOWN = 10


@dataclass
class Owing:
    """A vendor's charges that are on no voucher."""

    charges: int = 0
    total: Decimal = Decimal(0)
    invoices: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))


def _supplier_names(visit: Visit) -> dict[str, str]:
    return {row["supplier"]: row["name"] for row in visit.report("suppliers").rows}


def orders(visit: Visit) -> Answer:
    found = matching(with_names(visit, visit.report("on-order")), visit.query["q"])
    uninvoiced = with_names(visit, visit.report("awaiting-invoice"))
    requests = with_names(visit, visit.report("requests", status="waiting"))
    awaited = [row for row in found.rows if row["status"] != "in-process"]
    here = [row for row in found.rows if row["status"] in ("in-process", "part-received")]
    return visit.page(
        "orders",
        awaited=arranged_page(with_rows(found, awaited), visit.query, 50),
        in_process=with_rows(found, here),
        uninvoiced=matching(uninvoiced, visit.query["q"]),
        requests=matching(requests, visit.query["q"]),
    )


def vouchers(visit: Visit) -> Answer:
    owing: defaultdict[str, Owing] = defaultdict(Owing)
    for charge in visit.report(NOT_ON_A_VOUCHER).rows:
        owed, amount = owing[charge["vendor"]], Decimal(charge["total"])
        owed.charges += 1
        owed.total += amount
        owed.invoices[charge["invoice"]] += amount
    every = visit.report("vouchers")
    paid = sorted((r for r in every.rows if r["status"] == "paid"), key=lambda row: row["paid"])
    return visit.page(
        "vouchers",
        owing=sorted(owing.items()),
        names=_supplier_names(visit),
        unpaid=with_rows(every, [r for r in every.rows if r["status"] in ("prepared", "approved")]),
        paid=with_rows(every, paid[::-1][:PAID_SHOWN]),
    )


ROUTES = [get("/orders", orders), get("/vouchers", vouchers)]
