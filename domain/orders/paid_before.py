"""Noticing an invoice that has been paid, or sent for payment, before."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ISSUED
from stackroom.domain.orders.records import CHARGES, VOUCHERED_LINES, VOUCHERS, Charge, Voucher
from stackroom.domain.suppliers.records import SUPPLIERS

# The report whose issues hold the serials of the vouchers sent to the business office.
PAYMENT_FILE = "payment-file"


def payment_file_date(state: State, voucher: int) -> Day | None:
    """The date of the first issued payment file that listed a voucher."""
    files = (issued for _, issued in state.scan(ISSUED, PAYMENT_FILE))
    return next((file.date for file in files if str(voucher) in file.items), None)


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


def _earlier_payments(state: State, charge: Charge) -> Iterator[str]:
    vendors = SUPPLIERS.with_merged(state, charge.vendor)
    keys = (replace(charge, vendor=vendor).invoice_key() for vendor in vendors)
    for (_, serial, _), line in (row for key in keys for row in state.scan(VOUCHERED_LINES, key)):
        if not _may_repeat(state, charge, line.charge):
            continue
        # A void voucher keeps its payment's details. One that was undone has no record.
        voucher = state.get(VOUCHERS.records, serial)
        if voucher and voucher.paid and replace(line.charge, vendor=charge.vendor) in voucher.lines:
            yield how_paid(voucher)
        elif sent := payment_file_date(state, serial):
            yield f"voucher {line.voucher_code} was in the payment file of {sent}"


def _may_repeat(state: State, charge: Charge, earlier: Charge) -> bool:
    """Whether two charges on one invoice may be the same line. Most invoices have several."""
    if charge.total <= 0 or earlier.total <= 0:
        return False
    if charge.line and earlier.line:
        return charge.line.casefold() == earlier.line.casefold()
    # A line that was taken back is usually entered again with something changed.
    if state.get(CHARGES, earlier.serial) is None or charge.serial == earlier.serial:
        return True
    bought, bought_earlier = charge.order or charge.journal, earlier.order or earlier.journal
    if bought and bought_earlier and bought != bought_earlier:
        return False
    return charge.stated_total == earlier.stated_total or charge.amount == earlier.amount != 0
