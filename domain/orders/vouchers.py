"""Vouchers: a vendor's charges, gathered for the business office to pay."""

from collections.abc import Iterable
from typing import NoReturn

from stackroom.domain.core.fields import Code, Day, Text, VoucherRef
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
from stackroom.domain.history.issued import ISSUED
from stackroom.domain.library import currency
from stackroom.domain.orders.ledger import (
    Account,
    Entry,
    PostingEvent,
    check_year_open,
    move,
    netted,
    open_year,
)
from stackroom.domain.orders.records import CHARGES, UNVOUCHERED, VOUCHERS, Bill, Voucher, policy
from stackroom.domain.suppliers.records import SUPPLIERS

# The report whose issues hold the serials of the vouchers sent to the business office.
PAYMENT_FILE = "payment-file"


def _bill_for(state: State, vendor: int, day: Day) -> Bill | None:
    """The vendor's charges that were on no voucher on that day, and have been on none since."""
    serials = tuple(key[1] for key, since in state.scan(UNVOUCHERED, vendor) if since <= day)
    charges = [state.need(CHARGES, serial).charge for serial in serials]
    if not charges:
        return None
    return Bill(
        vendor=vendor,
        total=sum(charge.total for charge in charges),
        charges=serials,
        funds=_each_once(share.fund for charge in charges for share in charge.shares),
        orders=_each_once(charge.order for charge in charges),
        journals=_each_once(charge.journal for charge in charges),
    )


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


def _find_live(state: State, code: str, day: Day) -> Voucher:
    voucher = VOUCHERS.find(state, code, day)
    if voucher.voided:
        raise Refusal(
            "void",
            f"voucher {code} was voided on {voucher.voided}; put its charges on a new one",
            "voucher",
        )
    return voucher


def _find_unpaid(state: State, code: str, day: Day) -> Voucher:
    voucher = _find_live(state, code, day)
    if voucher.paid:
        message = f"voucher {code} was paid on {voucher.paid}; void it if that was a mistake"
        raise Refusal("already-paid", message, "voucher")
    not_before(day, voucher.approved, f"voucher {code} was approved")
    return voucher


def _moving(voucher: Voucher, source: Account, target: Account) -> tuple[Entry, ...]:
    return netted(*(move(charge.shares, source, target) for charge in voucher.lines))


def _in_words(voucher: int, bill: Bill, names: Names) -> str:
    return f"{names(voucher)} for {names.money(bill.total)} to {names(bill.vendor)}"


class VoucherPrepared(Event):
    name = "PrepareVoucher"
    voucher: VoucherRef
    code: str
    bill: Bill

    def sentence(self, names: Names) -> str:
        return f"Prepared {_in_words(self.voucher, self.bill, names)}."


class PrepareVoucher(Command):
    """Gather on a voucher a vendor's charges that are on none."""

    example = "--vendor V1"
    vendor: Code
    voucher: Code | None = None

    def decide(self, state: State) -> Decision:
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor")
        code = VOUCHERS.code_or_next(state, self.voucher, self.date)
        bill = _bill_for(state, vendor.serial, self.date)
        if bill is None:
            _refuse_empty(state, self.date, SUPPLIERS.describe(vendor), vendor.serial)
        event = VoucherPrepared(voucher=new_serial(state), code=code, bill=bill, date=self.date)
        if bill.total < 0:
            return warned(event, f"{_in_credit(state, bill)}; paying this records a refund")
        return event


class NewVoucher(Value):
    voucher: VoucherRef
    code: str
    bill: Bill


class AllVouchersPrepared(Event):
    name = "PrepareAllVouchers"
    vouchers: tuple[NewVoucher, ...]

    def sentence(self, names: Names) -> str:
        each = (_in_words(new.voucher, new.bill, names) for new in self.vouchers)
        return f"Prepared {'; '.join(each)}."


class PrepareAllVouchers(Command):
    """Prepare a voucher for each vendor with charges. A credit waits for that vendor's next."""

    example = ""

    def decide(self, state: State) -> Decision:
        vendors = _each_once(vendor for (vendor, _), _ in state.scan(UNVOUCHERED))
        bills = [bill for vendor in vendors if (bill := _bill_for(state, vendor, self.date))]
        if not bills:
            _refuse_empty(state, self.date, "the library")
        credits = tuple(_in_credit(state, bill) for bill in bills if bill.total < 0)
        payable = [bill for bill in bills if bill.total >= 0]
        if not payable:
            way_out = "to take a refund, use PrepareVoucher"
            raise Refusal("invalid", f"there is nothing to pay: {'; '.join(credits)}; {way_out}")
        serial, number = new_serial(state), int(VOUCHERS.code_or_next(state, None, self.date))
        vouchers = tuple(
            NewVoucher(voucher=serial + at, code=str(number + at), bill=bill)
            for at, bill in enumerate(payable)
        )
        event = AllVouchersPrepared(vouchers=vouchers, date=self.date)
        warnings = tuple(f"{credit}, so it has no voucher" for credit in credits)
        return warned(event, *warnings)


class VoucherApproved(Event):
    name = "ApproveVoucher"
    voucher: VoucherRef
    bill: Bill

    def sentence(self, names: Names) -> str:
        return f"Approved {_in_words(self.voucher, self.bill, names)}."


class ApproveVoucher(Command):
    """Approve a voucher for payment."""

    example = "--voucher 1"
    voucher: Code

    def decide(self, state: State) -> VoucherApproved:
        voucher = _find_unpaid(state, self.voucher, self.date)
        if voucher.approved:
            message = f"voucher {self.voucher} was approved on {voucher.approved}; it can be paid"
            raise Refusal("duplicate", message, "voucher")
        return VoucherApproved(voucher=voucher.serial, bill=voucher.bill, date=self.date)


class VoucherPaid(PostingEvent):
    name = "PayVoucher"
    sends = "money"
    voucher: VoucherRef
    bill: Bill
    cheque: str | None = None

    def sentence(self, names: Names) -> str:
        by = f" by cheque {self.cheque}" if self.cheque else ""
        return f"Paid {_in_words(self.voucher, self.bill, names)}{by}."

    def objection(self, successor: Event | None) -> Refusal | None:
        bill = successor.bill if isinstance(successor, VoucherPaid) else None
        if bill and (bill.vendor, bill.total) == (self.bill.vendor, self.bill.total):
            return None
        return Refusal(
            "already-paid",
            f"this would change the total or the vendor of a voucher that was paid on {self.date}; "
            "undo the payment first if it was never made, or else enter a credit note",
        )


class PayVoucher(Command):
    """Record a voucher's payment, which moves its charges from invoiced to paid."""

    example = "--voucher 1 --cheque 100234"
    voucher: Code
    cheque: Code | None = None

    def decide(self, state: State) -> VoucherPaid:
        voucher = _find_unpaid(state, self.voucher, self.date)
        check_year_open(state, self.date)
        if not voucher.approved and policy(state.as_of(self.date)).require_approval:
            message = f"voucher {self.voucher} needs approval before payment; use ApproveVoucher"
            raise Refusal("not-approved", message, "voucher")
        entries = _moving(voucher, "invoiced", "paid")
        return VoucherPaid(
            voucher=voucher.serial,
            bill=voucher.bill,
            cheque=self.cheque,
            entries=entries,
            date=self.date,
        )


class VoucherVoided(PostingEvent):
    name = "VoidVoucher"
    voucher: VoucherRef
    bill: Bill
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Voided {_in_words(self.voucher, self.bill, names)}."


class VoidVoucher(Command):
    """Void a voucher, paid or not. Its charges are then unpaid and on no voucher."""

    example = "--voucher 1 --comment 'Wrong address'"
    voucher: Code
    comment: Text | None = None

    def decide(self, state: State) -> Decision:
        voucher = _find_live(state, self.voucher, self.date)
        last = voucher.paid or voucher.approved
        not_before(self.date, last, f"voucher {self.voucher} was {voucher.status}")
        entries: tuple[Entry, ...] = ()
        if voucher.paid:
            check_year_open(state, self.date)
            if voucher.paid_in_year != open_year(state):
                raise Refusal(
                    "already-paid",
                    f"voucher {self.voucher} was paid on {voucher.paid}, in a year now closed; "
                    "enter a credit note with RecordInvoice instead",
                    "voucher",
                )
            entries = _moving(voucher, "paid", "invoiced")
        event = VoucherVoided(
            voucher=voucher.serial,
            bill=voucher.bill,
            comment=self.comment,
            entries=entries,
            date=self.date,
        )
        if not voucher.paid and (sent := sent_for_payment(state, voucher)):
            warning = f"voucher {self.voucher} was in the payment file of {sent}; stop its payment"
            return warned(event, warning)
        return event


def sent_for_payment(state: State, voucher: Voucher) -> Day | None:
    files = (issued for _, issued in state.scan(ISSUED, PAYMENT_FILE))
    return next((file.date for file in files if str(voucher.serial) in file.items), None)
