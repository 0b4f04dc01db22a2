"""Approving, paying and voiding a voucher."""

from typing import Annotated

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
from stackroom.domain.core.state import State
from stackroom.domain.orders.charge_records import VOUCHERS, Bill, Voucher
from stackroom.domain.orders.fields import Comment
from stackroom.domain.orders.ledger import (
    Account,
    Entry,
    PostingEvent,
    check_year_open,
    move,
    netted,
    open_years,
    year_of,
)
from stackroom.domain.orders.paid_before import how_paid, payment_file_date
from stackroom.domain.orders.records import policy
from stackroom.domain.orders.vouchers import voucher_in_words

VoucherNumber = Annotated[Code, Meta(description="The voucher's number.")]
Cheque = Annotated[
    Code, Meta(description="The number of the cheque, or the reference of the bank transfer.")
]


def _find_not_void(state: State, code: str, day: Day) -> Voucher:
    voucher = VOUCHERS.find(state, code, day)
    if voucher.voided:
        raise Refusal(
            "void",
            f"voucher {code} was voided on {voucher.voided}; put its charges on a new one, "
            f"or take back a mistaken voiding with {wording.verb('undo')}",
            "voucher",
        )
    return voucher


def _find_unpaid(state: State, code: str, day: Day) -> Voucher:
    voucher = _find_not_void(state, code, day)
    if voucher.paid:
        message = (
            f"voucher {code} was paid on {voucher.paid}; if that entry was a mistake, "
            f"use {wording.verb('correct')} or {wording.verb('undo')}"
        )
        raise Refusal("already-paid", message, "voucher")
    not_before(day, voucher.approved, f"voucher {code} was approved")
    _check_vendor_unchanged(state, voucher, day)
    return voucher


def _check_vendor_unchanged(state: State, voucher: Voucher, day: Day) -> None:
    """Apart from its own steps, only a merge of suppliers changes a voucher."""
    last = state.changed(VOUCHERS.records, voucher.serial)
    not_before(day, last, f"the vendor of voucher {voucher.code} was merged into another")


def _moving(voucher: Voucher, source: Account, target: Account) -> tuple[Entry, ...]:
    return netted(*(move(charge.shares, source, target) for charge in voucher.lines))


class VoucherApproved(Event):
    name = "ApproveVoucher"
    voucher: VoucherRef
    bill: Bill

    def sentence(self, names: Names) -> str:
        return f"Approved {voucher_in_words(self.voucher, self.bill, names)}."


class ApproveVoucher(Command):
    """Approve a voucher for payment."""

    example = "--voucher 1"
    voucher: VoucherNumber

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
        return f"Paid {voucher_in_words(self.voucher, self.bill, names)}{by}."

    def objection(self, successor: Event | None) -> Refusal | None:
        bill = successor.bill if isinstance(successor, VoucherPaid) else None
        if bill and (bill.vendor, bill.total) == (self.bill.vendor, self.bill.total):
            return None
        return Refusal(
            "already-paid",
            f"this would change the total or the vendor of a voucher that was paid on {self.date}; "
            f"if the payment was never made, take it back with {wording.verb('undo')} first, "
            "or else enter a credit note",
        )


class PayVoucher(Command):
    """Record a voucher's payment, which moves its charges from invoiced to paid."""

    example = "--voucher 1 --cheque 100234"
    voucher: VoucherNumber
    cheque: Cheque | None = None

    def decide(self, state: State) -> VoucherPaid:
        voucher = _find_unpaid(state, self.voucher, self.date)
        check_year_open(state, self.date)
        if not voucher.approved and policy(state.as_of(self.date)).require_approval:
            message = (
                f"voucher {self.voucher} needs approval before payment; "
                f"use {wording.command('ApproveVoucher')}"
            )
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
        return f"Voided {voucher_in_words(self.voucher, self.bill, names)}."


class VoidVoucher(Command):
    """Void a voucher, paid or not. Its charges are then unpaid and on no voucher.

    To mend a mistake in one of its charges, use `stackroom correct` instead.
    """

    example = "--voucher 1 --comment 'Wrong address'"
    voucher: VoucherNumber
    comment: Comment | None = None

    def decide(self, state: State) -> Decision:
        voucher = _find_not_void(state, self.voucher, self.date)
        last = voucher.paid or voucher.approved
        not_before(self.date, last, f"voucher {self.voucher} was {voucher.status}")
        _check_vendor_unchanged(state, voucher, self.date)
        entries: tuple[Entry, ...] = ()
        if voucher.paid:
            check_year_open(state, self.date)
            if _earliest_year_paid(state, voucher) not in open_years(state):
                raise Refusal(
                    "already-paid",
                    f"voucher {self.voucher} was paid on {voucher.paid}, in a year now closed; "
                    f"enter a credit note with {wording.command('RecordInvoice')} instead",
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
        return warned(event, _voiding_warning(state, voucher))


def _earliest_year_paid(state: State, voucher: Voucher) -> int | None:
    """A voucher paid while two years were open may have charges in either."""
    shares = (share for charge in voucher.lines for share in charge.shares)
    years = (year_of(state, share.opening, voucher.paid_in_year) for share in shares)
    return min(years, default=voucher.paid_in_year)


def _voiding_warning(state: State, voucher: Voucher) -> str | None:
    if voucher.paid:
        return (
            f"{how_paid(voucher)}, and its invoices can now be paid again; unless that payment "
            f"was stopped, take this back with {wording.verb('undo')} "
            f"and mend any mistake with {wording.verb('correct')}"
        )
    if sent := payment_file_date(state, voucher.serial):
        return f"voucher {voucher.code} was in the payment file of {sent}; stop its payment"
    return None
