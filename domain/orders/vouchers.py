"""Preparing vouchers: a vendor's charges, gathered for the business office to pay."""

from collections.abc import Iterable
from typing import Annotated, NoReturn

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day, VoucherRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State, Value
from stackroom.domain.library import currency
from stackroom.domain.orders.charge_records import (
    CHARGES,
    UNVOUCHERED,
    VOUCHERS,
    Bill,
    Charge,
    invoice_key,
)
from stackroom.domain.orders.fields import VendorCode
from stackroom.domain.orders.paid_before import paid_before
from stackroom.domain.orders.records import ChargeRef
from stackroom.domain.suppliers.records import SUPPLIERS

NewVoucherNumber = Annotated[
    Code, Meta(description="A number for the voucher. By default, the next number.")
]
OnlyInvoices = Annotated[
    tuple[Code, ...],
    Meta(
        description="The numbers of the only invoices and credit notes to take. By default, all "
        "that are not yet on a voucher."
    ),
]


def _charges(state: State, serials: Iterable[int]) -> list[Charge]:
    return [state.need(CHARGES, serial).charge for serial in serials]


def _bill_for(state: State, vendor: int, day: Day) -> Bill | None:
    """The vendor's charges that were on no voucher on that day, and have been on none since."""
    serials = tuple(key[1] for key, since in state.scan(UNVOUCHERED, vendor) if since <= day)
    return _bill(vendor, _charges(state, serials)) if serials else None


def _bill(vendor: int, charges: list[Charge]) -> Bill:
    return Bill(
        vendor=vendor,
        total=sum(charge.total for charge in charges),
        charges=tuple(charge.serial for charge in charges),
        funds=_each_once(share.fund for charge in charges for share in charge.shares),
        orders=_each_once(charge.order for charge in charges),
        journals=_each_once(charge.journal for charge in charges),
    )


def _lines_numbered(waiting: list[Charge], vendor: int, number: str) -> list[Charge]:
    """Spaces and punctuation are ignored only if no invoice has exactly this number."""
    lines = [charge for charge in waiting if charge.invoice.casefold() == number.casefold()]
    lines = lines or [x for x in waiting if x.invoice_key() == invoice_key(vendor, number)]
    if not lines:
        numbers = ", ".join(dict.fromkeys(charge.invoice for charge in waiting))
        message = f"no invoice {number} of this vendor awaits a voucher; these do: {numbers}"
        raise Refusal("unknown-record", message, "invoices")
    return lines


def _each_once(serials: Iterable[int | None]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(filter(None, serials)))


def _refuse_empty(state: State, day: Day, whose: str, *vendor: int) -> NoReturn:
    first = min((since for _, since in state.scan(UNVOUCHERED, *vendor)), default=None)
    not_before(day, first, f"the first charge of {whose} became ready for a voucher")
    raise Refusal(
        "invalid", f"{whose} has no charge that awaits a voucher; enter a receipt or an invoice"
    )


def _in_credit(state: State, bill: Bill) -> str:
    vendor = SUPPLIERS.describe(SUPPLIERS.get(state, bill.vendor))
    return f"{vendor} owes the library {currency(state).text(-bill.total)}"


def voucher_in_words(voucher: int, bill: Bill, names: Names) -> str:
    return f"{names(voucher)} for {names.money(bill.total)} to {names(bill.vendor)}"


class VoucherPrepared(Event):
    name = "PrepareVoucher"
    voucher: VoucherRef
    code: str
    bill: Bill
    invoices: tuple[ChargeRef, ...] = ()  # If only some were asked for, a line of each.

    def sentence(self, names: Names) -> str:
        return f"Prepared {voucher_in_words(self.voucher, self.bill, names)}."


class PrepareVoucher(Command):
    """Make a voucher for all of a vendor's charges that are not yet on one.

    To leave a disputed invoice off it, give the others as `invoices`.
    """

    example = "--vendor V1"
    vendor: VendorCode
    voucher: NewVoucherNumber | None = None
    invoices: OnlyInvoices = ()

    def decide(self, state: State) -> Decision:
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor")
        code = VOUCHERS.code_or_next(state, self.voucher, self.date)
        bill = _bill_for(state, vendor.serial, self.date)
        if bill is None:
            _refuse_empty(state, self.date, SUPPLIERS.describe(vendor), vendor.serial)
        waiting = _charges(state, bill.charges)
        chosen = [_lines_numbered(waiting, vendor.serial, number) for number in self.invoices]
        if chosen:
            bill = _bill(vendor.serial, [x for x in waiting if any(x in each for each in chosen)])
        event = VoucherPrepared(
            voucher=new_serial(state),
            code=code,
            bill=bill,
            invoices=tuple(lines[0].serial for lines in chosen),
            date=self.date,
        )
        return warned(
            event,
            f"{_in_credit(state, bill)}; paying this records a refund" if bill.total < 0 else None,
            *paid_before(state, _charges(state, bill.charges)),
        )


class NewVoucher(Value):
    voucher: VoucherRef
    code: str
    bill: Bill


class AllVouchersPrepared(Event):
    name = "PrepareAllVouchers"
    vouchers: tuple[NewVoucher, ...]

    def sentence(self, names: Names) -> str:
        each = (voucher_in_words(new.voucher, new.bill, names) for new in self.vouchers)
        return f"Prepared {'; '.join(each)}."


class PrepareAllVouchers(Command):
    """Prepare a voucher for each vendor with charges. A vendor in credit is left until later."""

    example = ""

    def decide(self, state: State) -> Decision:
        vendors = _each_once(vendor for (vendor, _), _ in state.scan(UNVOUCHERED))
        bills = [bill for vendor in vendors if (bill := _bill_for(state, vendor, self.date))]
        if not bills:
            _refuse_empty(state, self.date, "the library")
        credits = tuple(_in_credit(state, bill) for bill in bills if bill.total < 0)
        payable = [bill for bill in bills if bill.total >= 0]
        if not payable:
            way_out = f"to take a refund, use {wording.command('PrepareVoucher')}"
            raise Refusal("invalid", f"there is nothing to pay: {'; '.join(credits)}; {way_out}")
        serial, number = new_serial(state), int(VOUCHERS.code_or_next(state, None, self.date))
        vouchers = tuple(
            NewVoucher(voucher=serial + at, code=str(number + at), bill=bill)
            for at, bill in enumerate(payable)
        )
        event = AllVouchersPrepared(vouchers=vouchers, date=self.date)
        charges = _charges(state, (serial for bill in payable for serial in bill.charges))
        left_out = (f"{credit}, so it has no voucher" for credit in credits)
        return warned(event, *left_out, *paid_before(state, charges))
