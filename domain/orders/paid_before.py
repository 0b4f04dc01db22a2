"""Noticing an invoice that has been entered, paid or sent for payment before."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.domain.orders.charge_records import (
    CHARGES,
    VOUCHERED_LINES,
    VOUCHERS,
    Charge,
    Voucher,
    lines_of_invoice,
    plain_number,
)
from stackroom.domain.suppliers.records import SUPPLIERS

# The report whose issues hold the serials of the vouchers sent to the business office.
PAYMENT_FILE = "payment-file"


def payment_file_with(state: State, voucher: int) -> ReportIssued | None:
    """The first issued payment file that listed a voucher."""
    files = (issued for _, issued in state.scan(ISSUED, PAYMENT_FILE))
    return next((file for file in files if str(voucher) in file.items), None)


def payment_file_date(state: State, voucher: int) -> Day | None:
    file = payment_file_with(state, voucher)
    return file.date if file else None


def file_in_words(file: ReportIssued) -> str:
    return f"the payment file of {file.date} ({file.reference})"


def how_paid(voucher: Voucher) -> str:
    by = f" by cheque {voucher.cheque}" if voucher.cheque else ""
    return f"voucher {voucher.code} was paid{by} on {voucher.paid}"


def paid_before(state: State, charges: Iterable[Charge]) -> list[str]:
    """A warning for each invoice among these, and each earlier voucher that may have paid it."""
    warnings = (
        f"invoice {charge.invoice} from {SUPPLIERS.describe(SUPPLIERS.get(state, charge.vendor))} "
        f"may have been paid before: its {payment}; make sure that it is not paid twice"
        for charge in charges
        for payment in _earlier_payments(state, charge)
    )
    return list(dict.fromkeys(warnings))


def entered_before(state: State, charge: Charge) -> str | None:
    """A warning if its invoice has a line like it already, on any fund."""
    lines = lines_of_invoice(state, charge.vendor, charge.invoice)
    credited = {-row.charge.stated_total for row in lines}
    for row in lines:
        if _may_repeat(state, charge, row.charge) and row.charge.stated_total not in credited:
            return (
                f"a line of invoice {row.charge.invoice} for the same amount was entered on "
                f"{row.date}; if this is that line again, take it back with {wording.verb('undo')}"
            )
    return None


def _earlier_payments(state: State, charge: Charge) -> Iterator[str]:
    vendors = SUPPLIERS.with_merged(state, charge.vendor)
    keys = (key for vendor in vendors for key in replace(charge, vendor=vendor).payment_keys())
    rows = (row for key in dict.fromkeys(keys) for row in state.scan(VOUCHERED_LINES, key))
    for (_, serial, _), line in rows:
        earlier = line.charge
        if earlier.vendor in vendors:
            earlier = replace(earlier, vendor=charge.vendor)
        if not _may_repeat(state, charge, earlier):
            continue
        # A void voucher keeps its payment's details. One that was undone has no record.
        voucher, file = state.get(VOUCHERS.records, serial), payment_file_with(state, serial)
        other = _entered_as(state, earlier, charge)
        if (
            voucher
            and voucher.paid
            and replace(earlier, vendor=voucher.bill.vendor) in voucher.lines
        ):
            also = f", and was in {file_in_words(file)}" if file else ""
            yield f"{how_paid(voucher)}{also}{other}"
        elif file:
            yield f"voucher {line.voucher_code} was in {file_in_words(file)}{other}"


def _entered_as(state: State, earlier: Charge, charge: Charge) -> str:
    if earlier.invoice_key() == charge.invoice_key():
        return ""
    vendor = SUPPLIERS.ever(state, earlier.vendor)
    return f", as invoice {earlier.invoice}" + (f" from {vendor.label}" if vendor else "")


def _may_repeat(state: State, charge: Charge, earlier: Charge) -> bool:
    """Whether two charges with a key in common may be the same line. Most invoices have several."""
    if charge.total <= 0 or earlier.total <= 0:
        return False
    if charge.serial == earlier.serial:
        return True
    standing = state.get(CHARGES, earlier.serial)
    is_taken_back = standing is None or standing.charge.line_key() != earlier.line_key()
    if plain_number(charge.invoice) != plain_number(earlier.invoice):
        # The number may be what was mistyped. Any other line of that amount is a new invoice.
        return is_taken_back and (charge.order is not None or standing is None)
    if charge.vendor != earlier.vendor:
        return _is_same_amount(charge, earlier)  # One of the two may have the wrong vendor.
    # A line that was taken back is usually entered again with something changed.
    if is_taken_back:
        return True
    if charge.line and earlier.line:
        return charge.line.casefold() == earlier.line.casefold()
    bought, bought_earlier = charge.order or charge.journal, earlier.order or earlier.journal
    if bought and bought_earlier and bought != bought_earlier:
        return False
    return _is_same_amount(charge, earlier)


def _is_same_amount(one: Charge, other: Charge) -> bool:
    """A price may have been entered with and without its postage, tax and discount."""
    prices = {one.amount, one.price} & {other.amount, other.price}
    return one.stated_total == other.stated_total or any(prices)
