"""Which supplier is behind the name that an electronic invoice gives as its sender."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code, FundRef, SupplierRef
from stackroom.domain.core.messages import Command, Event, Names
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.orders.fields import VendorCode
from stackroom.domain.orders.paying import find_fund
from stackroom.domain.orders.records import short_key
from stackroom.domain.suppliers.records import SUPPLIERS

SenderName = Annotated[
    Code,
    Meta(description="The sender as its files name it. The message about a refused file gives it."),
]
FallbackFund = Annotated[
    Code,
    Meta(
        description="The code of the fund for lines that match no order, and for journals that "
        "have not been charged to a fund before. Without it, such lines refuse the invoice."
    ),
]


class Sender(Value):
    vendor: SupplierRef
    fund: FundRef | None


# By `sender_key` and position. The last one entered applies.
SENDERS = Table("invoice-sender", tuple[bytes, int], Sender)


def sender_key(name: str) -> bytes:
    return short_key("sender", name.casefold())


def sender_named(state: State, name: str) -> Sender | None:
    rows = state.scan(SENDERS, sender_key(name))
    return rows[-1][1] if rows else None


class SenderSet(Event):
    name = "SetInvoiceSender"
    sender: str
    vendor: SupplierRef
    fund: FundRef | None = None

    def sentence(self, names: Names) -> str:
        paying = f", with {names(self.fund)} for lines that have no fund" if self.fund else ""
        return f"Noted that invoices sent by {self.sender} are from {names(self.vendor)}{paying}."


class SetInvoiceSender(Command):
    """Say which vendor sends some EDIFACT invoices, and which fund pays for unmatched lines."""

    example = "--sender 5550001 --vendor V1 --fund SERIALS"
    sender: SenderName
    vendor: VendorCode
    fund: FallbackFund | None = None

    def decide(self, state: State) -> SenderSet:
        return SenderSet(
            sender=self.sender,
            vendor=SUPPLIERS.find(state, self.vendor, self.date, "vendor").serial,
            fund=find_fund(state, self.fund, self.date).serial if self.fund else None,
            date=self.date,
        )
