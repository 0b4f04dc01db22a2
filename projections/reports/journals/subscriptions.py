"""Subscriptions: their periods, their renewals and what was paid."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Day, FundRef, Money, SupplierRef
from stackroom.domain.core.filing import natural
from stackroom.domain.core.messages import given
from stackroom.domain.journals.agency import agency_for
from stackroom.domain.journals.payment_records import JOURNAL_INVOICES, payments_for
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.library import currency
from stackroom.domain.orders.charge_records import CHARGES
from stackroom.domain.suppliers.records import SUPPLIERS, postal_address
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, New, chosen
from stackroom.projections.reports.journals.prices import prices_by_year

Ordered = Annotated[
    Literal["vendor", "direct"],
    Meta(description="List only journals ordered through a vendor, or only those ordered direct."),
]


class RenewalsOptions(Options):
    months: Annotated[int, Meta(ge=0, le=1200, description="How many months ahead to look.")] = 2
    ordered: Ordered | None = None
    new: New = False


class RenewalRow(Row):
    journal: str
    title: str
    expires: Day
    lapsed: bool
    copies: int
    subscription_number: str | None
    order_from: SupplierRef | None
    supplier: str | None  # The name of `order_from`.
    address: str | None
    issn: str | None
    last_price: str | None
    paid_ahead: int | None  # A year after the expiry that has been paid for.


def renewals(cut: Cut, options: RenewalsOptions) -> list[RenewalRow]:
    """Subscriptions that expire by the end of the month so many months on, lapsed ones too.

    A journal that is discontinued, merged or set to end by then is left out.
    """
    before = add_months(cut.date.replace(day=1), options.months + 1)
    listed = cut.already_issued("renewals") if options.new else set()
    rows = [
        _renewal(cut, journal, expires)
        for journal in JOURNALS.all(cut.state)
        if journal.details.is_taken_on(cut.date)
        if (expires := journal.subscription(cut.state).expires) and expires < before
        if not journal.details.ends or journal.details.ends > expires
        if options.ordered in (None, "vendor" if _next_vendor(cut, journal) else "direct")
    ]
    rows.sort(key=lambda row: (row.expires, natural(row.journal)))
    return [row for row in rows if row.item not in listed]


def _next_vendor(cut: Cut, journal: Journal) -> int | None:
    """The agent of the last period. One that names the publisher was ordered direct."""
    vendor = agency_for(cut.state, journal, Day.max).vendor
    is_direct = vendor == journal.details.publisher and vendor != journal.details.vendor
    return None if is_direct else vendor


def _renewal(cut: Cut, journal: Journal, expires: Day) -> RenewalRow:
    details, vendor = journal.details, _next_vendor(cut, journal)
    number = agency_for(cut.state, journal, Day.max).subscription_number
    order_from, name, address = vendor or details.publisher, None, None
    prices = prices_by_year(cut.state, journal)
    last_year = max((year for year, price in prices.items() if price.is_paid), default=None)
    if order_from:
        supplier = SUPPLIERS.get(cut.state, order_from)
        number = number or supplier.details.subscription_number(details.delivery)
        lines = postal_address(cut.state, supplier)
        name, address = lines[0], lines[0] if vendor else ", ".join(lines)
    return RenewalRow(
        journal=journal.code,
        title=journal.label,
        expires=expires,
        lapsed=expires < cut.date,
        copies=details.copies,
        subscription_number=number,
        order_from=order_from,
        supplier=name,
        address=address,
        issn=details.issn or details.online_issn,
        last_price=f"{prices[last_year].in_words(cut.state)} ({last_year})" if last_year else None,
        paid_ahead=last_year if last_year and last_year > expires.year else None,
        item=f"{journal.serial}:{expires}",
    )


class PeriodRow(Row):
    journal: str
    title: str
    period: int
    starts: Day | None
    expires: Day
    extra_issues: int
    status: Literal["past", "current", "next"]
    vendor: SupplierRef | None
    subscription_number: str | None


def subscriptions(cut: Cut, options: JournalOptions) -> Iterator[PeriodRow]:
    """Each journal's subscription periods: past, current and next."""
    for journal in chosen(cut, options):
        for number, period in enumerate(journal.subscription(cut.state).periods, 1):
            to_come = period.starts and period.starts > cut.date
            agency = agency_for(cut.state, journal, period.expires)
            yield PeriodRow(
                journal=journal.code,
                title=journal.label,
                period=number,
                starts=period.starts,
                expires=period.expires,
                extra_issues=period.extra_issues,
                status="past" if period.expires < cut.date else "next" if to_come else "current",
                vendor=agency.vendor,
                subscription_number=agency.subscription_number,
            )


class JournalPaymentRow(Row):
    journal: str
    title: str
    payment: str | None
    kind: str
    year: int | None
    currency: str
    amount: Decimal
    mode: str | None
    number: str | None
    invoice: str | None
    document_date: Day
    despatched: Day | None
    fund: FundRef | None
    posted: Money | None


def journal_payments(cut: Cut, options: JournalOptions) -> Iterator[JournalPaymentRow]:
    """Payment documents, and invoices entered with `RecordInvoice`, with the amounts posted."""
    for journal in chosen(cut, options):
        rows = [*_documents(cut, journal), *_invoices(cut, journal)]
        yield from sorted(rows, key=lambda row: row.document_date)


def _documents(cut: Cut, journal: Journal) -> Iterator[JournalPaymentRow]:
    for payment in payments_for(cut.state, journal.serial):
        named = {"journal": journal.code, "title": journal.label, "payment": payment.code}
        details = given(payment.details, JournalPaymentRow, **named)
        yield JournalPaymentRow(**details, fund=payment.fund, posted=payment.posted)


def _invoices(cut: Cut, journal: Journal) -> Iterator[JournalPaymentRow]:
    own = currency(cut.state)
    for (_, serial), _ in cut.state.scan(JOURNAL_INVOICES, journal.serial):
        charged = cut.state.need(CHARGES, serial)
        charge, foreign = charged.charge, charged.charge.foreign
        yield JournalPaymentRow(
            journal=journal.code,
            title=journal.label,
            payment=None,
            kind="credit-note" if charge.total < 0 else "invoice",
            year=None,
            currency=foreign.currency if foreign else own.code,
            amount=abs(foreign.amount if foreign else Decimal(own.text(charge.total))),
            mode=None,
            number=None,
            invoice=charge.invoice,
            document_date=charged.date,
            despatched=None,
            fund=charge.fund,
            posted=charge.total,
        )


REPORTS = [
    Report(
        "renewals",
        "Subscriptions to renew",
        RenewalsOptions,
        RenewalRow,
        renewals,
        "--months 4 --ordered direct",
        layout=2,
        document="journal_renewals",
    ),
    Report("subscriptions", "Subscriptions", JournalOptions, PeriodRow, subscriptions, layout=2),
    Report(
        "journal-payments",
        "Payments for journals",
        JournalOptions,
        JournalPaymentRow,
        journal_payments,
        "--journal J1",
        group="title",
        totals=("posted",),
        unprinted=("journal",),
    ),
]
