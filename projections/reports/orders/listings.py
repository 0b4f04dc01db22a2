"""The order file as lists: by author, title, number and department; shelved; requested."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import asdict

from stackroom.domain.books.records import BOOKS
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day, FundRef, Money, OrderRef, SupplierRef, Text
from stackroom.domain.core.filing import by_code, name_key, natural, title_key
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.domain.orders.charge_records import CHARGES
from stackroom.domain.orders.ledger import balances_after, latest_year, postings_of
from stackroom.domain.orders.records import (
    FUNDS,
    ORDERS,
    REQUESTS,
    SHELVED,
    Fund,
    Order,
    OrderStatus,
    VendorReport,
    follow_up,
)
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.engine.row_cache import for_each, sorted_records
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.orders.budget import funds_in_use, totals_of
from stackroom.projections.reports.orders.selection import (
    OnlyFund,
    OnlyVendor,
    Since,
    filed,
    full_title,
    in_code_order,
    main_entry,
    matching,
    requester_of,
)

OnlyStatus = Annotated[OrderStatus, Meta(description="Show only the orders with this status.")]
OnlyDepartment = Annotated[Text, Meta(description="Show only the department with this name.")]
RequestStatus = Annotated[
    Literal["waiting", "ordered", "declined", "all"], Meta(description="Which requests to show.")
]


class OnOrderOptions(Options):
    vendor: OnlyVendor | None = None
    fund: OnlyFund | None = None


class OrdersOptions(OnOrderOptions):
    status: OnlyStatus | None = None


def _chosen(cut: Cut, options: OnOrderOptions) -> Iterator[Order]:
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    is_fund = matching(cut, FUNDS, options.fund)
    return (o for o in ORDERS.all(cut.state) if is_vendor(o.terms.vendor) and is_fund(o.terms.fund))


def _open(cut: Cut, options: OnOrderOptions) -> Iterator[Order]:
    return (order for order in _chosen(cut, options) if order.is_open)


class OrderRow(Row):
    order: str
    author: str | None
    title: str
    volume: str | None
    publisher: str | None
    year: int | None
    vendor: SupplierRef
    fund: FundRef
    ordered: Day
    copies: int
    outstanding: int
    status: OrderStatus
    report: VendorReport | None
    standing_order: OrderRef | None
    encumbered: Money
    cost: Money
    uninvoiced: int
    notes: str | None


def order_row(state: State, order: Order) -> OrderRow:
    wanted, terms = order.wanted, order.terms
    return OrderRow(
        order=order.code,
        author=wanted.author,
        title=wanted.title,
        volume=wanted.volume,
        publisher=wanted.publisher,
        year=wanted.year,
        vendor=terms.vendor,
        fund=terms.fund,
        ordered=order.added,
        copies=terms.copies,
        outstanding=order.outstanding,
        status=order.status,
        report=follow_up(state, order).report if order.outstanding or order.cancelled else None,
        standing_order=order.standing_order,
        encumbered=order.encumbered,
        cost=sum(
            state.need(CHARGES, each.charge).charge.amount for each in order.charged if each.charge
        ),
        uninvoiced=order.uninvoiced,
        notes=wanted.notes,
    )


def orders(cut: Cut, options: OrdersOptions) -> list[OrderRow]:
    """Every order by number, those shelved and cancelled too."""
    rows = for_each(cut.state, sorted_records(cut.state, _chosen(cut, options), by_code), order_row)
    return [row for row in rows if options.status in (None, row.status)]


def on_order(cut: Cut, options: OnOrderOptions) -> list[OrderRow]:
    """Everything on order or in process, standing orders included, by author or else title."""
    return for_each(
        cut.state, sorted_records(cut.state, _open(cut, options), main_entry), order_row
    )


def awaiting_invoice(cut: Cut, options: OnOrderOptions) -> list[OrderRow]:
    """The orders with copies that have come and are not yet invoiced, by number."""
    chosen = (order for order in _chosen(cut, options) if order.received > order.invoiced)
    return for_each(cut.state, in_code_order(chosen), order_row)


class IndexRow(Row):
    order: str
    title: str
    author: str | None
    status: OrderStatus


def _index(chosen: list[Order]) -> Iterator[IndexRow]:
    return (
        IndexRow(order=o.code, title=full_title(o.wanted), author=o.wanted.author, status=o.status)
        for o in chosen
    )


def title_index(cut: Cut, options: OnOrderOptions) -> Iterator[IndexRow]:
    """The titles in `report on-order`, each with the author that it is listed under."""
    return _index(sorted(_open(cut, options), key=lambda o: (title_key(o.label), main_entry(o))))


def number_index(cut: Cut, options: OnOrderOptions) -> Iterator[IndexRow]:
    """The order numbers in `report on-order`, each with the author that it is listed under."""
    return _index(in_code_order(_open(cut, options)))


class DepartmentOptions(Options):
    department: OnlyDepartment | None = None


class DepartmentRow(Row):
    department: str
    order: str | None = None
    author: str | None = None
    title: str | None = None
    requester: str | None = None
    ordered: Day | None = None
    copies: int | None = None
    status: OrderStatus | None = None
    allocated: Money = 0
    encumbered: Money = 0
    invoiced: Money = 0
    paid: Money = 0
    balance: Money = 0


def _department_of(fund: Fund) -> str:
    return fund.details.department or fund.label


def department_orders(cut: Cut, options: DepartmentOptions) -> Iterator[DepartmentRow]:
    """Each department's open orders, with the totals of its funds on every row.

    A fund with no department is listed as one. A department with no orders has one row.
    """
    balances = balances_after(postings_of(cut.state, latest_year(cut.state)))
    by_fund: defaultdict[int, list[Order]] = defaultdict(list)
    for order in _open(cut, OnOrderOptions()):
        by_fund[order.terms.fund].append(order)
    in_use = {fund.serial for fund in funds_in_use(cut.state, balances)} | by_fund.keys()
    for funds in _departments(cut, in_use, options.department):
        name, serials = _department_of(funds[0]), [fund.serial for fund in funds]
        totals = asdict(totals_of(balances, *serials))
        listed = sorted((order for fund in serials for order in by_fund[fund]), key=main_entry)
        for order in listed:
            yield DepartmentRow(
                department=name,
                order=order.code,
                author=order.wanted.author,
                title=full_title(order.wanted),
                requester=requester_of(cut.state, order.wanted),
                ordered=order.added,
                copies=order.terms.copies,
                status=order.status,
                **totals,
            )
        if not listed:
            yield DepartmentRow(department=name, **totals)


def _departments(cut: Cut, funds: set[int], only: str | None) -> list[list[Fund]]:
    found: defaultdict[str, list[Fund]] = defaultdict(list)
    for fund in in_code_order(FUNDS.get(cut.state, serial) for serial in funds):
        found[name_key(_department_of(fund))].append(fund)
    if only is None:
        return [found[key] for key in sorted(found)]
    if name_key(only) not in found:
        message = f"no fund belongs to the department {only}; {wording.report('budget')} lists them"
        raise Refusal("unknown-record", message, "department")
    return [found[name_key(only)]]


class ShelvedOptions(Options):
    since: Since | None = None
    fund: OnlyFund | None = None


class ShelvedRow(Row):
    accession: str
    author: str | None
    title: str
    call_number: str | None
    order: str
    fund: FundRef
    ordered: Day
    received: Day | None
    shelved: Day


def shelved(cut: Cut, options: ShelvedOptions) -> list[ShelvedRow]:
    """The books that came from orders and were shelved in a period, by author or else title."""
    is_fund = matching(cut, FUNDS, options.fund)
    rows = []
    for (day, serial), order_serial in cut.state.scan(SHELVED, since=options.since):
        order, book = ORDERS.get(cut.state, order_serial), BOOKS.get(cut.state, serial)
        if is_fund(order.terms.fund) and serial in order.books:
            row = ShelvedRow(
                accession=book.code,
                author=book.description.author,
                title=book.label,
                call_number=book.copy.call_number,
                order=order.code,
                fund=order.terms.fund,
                ordered=order.added,
                received=book.copy.received,
                shelved=day,
            )
            rows.append(row)
    return sorted(rows, key=lambda row: (*filed(row.author, row.title), natural(row.accession)))


class RequestsOptions(Options):
    status: RequestStatus = "waiting"


class RequestRow(Row):
    request: str
    author: str | None
    title: str
    requester: str | None
    requested: Day
    copies: int
    fund: FundRef | None
    price: Money | None
    status: Literal["waiting", "ordered", "declined"]
    order: OrderRef | None
    notes: str | None


def requests(cut: Cut, options: RequestsOptions) -> Iterator[RequestRow]:
    """Requests by number, with the order that each became or the reason that it did not."""
    for request in in_code_order(REQUESTS.all(cut.state)):
        if options.status in ("all", request.status):
            yield RequestRow(
                request=request.code,
                author=request.wanted.author,
                title=full_title(request.wanted),
                requester=requester_of(cut.state, request.wanted),
                requested=request.added,
                copies=request.copies,
                fund=request.fund,
                price=request.price,
                status=request.status,
                order=request.order,
                notes=request.comment or request.wanted.notes,
            )


SUMS = ("encumbered", "cost")
DETAIL = ("publisher", "year", "outstanding", "standing_order", "uninvoiced")
REPORTS = [
    Report(
        "orders",
        "Orders",
        OrdersOptions,
        OrderRow,
        orders,
        totals=SUMS,
        unprinted=(*DETAIL, "notes"),
    ),
    Report(
        "on-order",
        "On order and in process",
        OnOrderOptions,
        OrderRow,
        on_order,
        totals=SUMS,
        unprinted=DETAIL,
    ),
    Report(
        "awaiting-invoice",
        "Received and not yet invoiced",
        OnOrderOptions,
        OrderRow,
        awaiting_invoice,
        totals=SUMS,
        unprinted=DETAIL,
    ),
    Report("on-order-titles", "Title index to orders", OnOrderOptions, IndexRow, title_index),
    Report("on-order-numbers", "Number index to orders", OnOrderOptions, IndexRow, number_index),
    Report(
        "department-orders",
        "Orders and budget by department",
        DepartmentOptions,
        DepartmentRow,
        department_orders,
        example="--department Physics",
        document="department_orders",
    ),
    Report("shelved", "Shelved", ShelvedOptions, ShelvedRow, shelved, example="--since 2024-01-01"),
    Report("requests", "Requests", RequestsOptions, RequestRow, requests),
]
