"""What the order reports share: options that narrow them, and a vendor's address."""

from collections.abc import Callable, Iterable
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code, Day
from stackroom.domain.core.filing import by_code, natural, title_key
from stackroom.domain.core.registers import R, Register
from stackroom.domain.core.state import State, Value
from stackroom.domain.orders.records import Order, Wanted
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.suppliers.records import SUPPLIERS, postal_address
from stackroom.projections.reports.declaration import Cut

Since = Annotated[
    Day, Meta(description="The first day of the period, which ends on the report's date.")
]
Reprint = Annotated[
    bool, Meta(description="Also include what was recorded as sent by an earlier `--issue`.")
]
OnlyVendor = Annotated[Code, Meta(description="Show only the vendor with this code.")]
OnlyFund = Annotated[Code, Meta(description="Show only the fund with this code.")]


class Vendor(Value):
    name: str
    address: str | None
    email: str | None


def vendor_of(state: State, serial: int) -> Vendor:
    supplier = SUPPLIERS.get(state, serial)
    name, *address = postal_address(state, supplier)
    return Vendor(name=name, address="\n".join(address) or None, email=supplier.details.email)


def matching(cut: Cut, register: Register[R], code: str | None) -> Callable[[int], bool]:
    """A test for the serial of the record that an option names. With no code, all pass."""
    wanted = cut.find(register, code).serial if code else None
    return lambda serial: wanted in (None, serial)


def already_sent(cut: Cut, report: str, *, reprint: bool) -> set[str]:
    return set() if reprint else cut.already_issued(report)


def in_code_order(records: Iterable[R]) -> list[R]:
    return sorted(records, key=by_code)


def filed(author: str | None, title: str) -> tuple[str, str]:
    """A sort key: by author, or by title where there is no author."""
    key = title_key(title)
    return title_key(author) if author else key, key


def main_entry(order: Order) -> tuple[str, str, str]:
    return *filed(order.wanted.author, full_title(order.wanted)), natural(order.code)


def full_title(wanted: Wanted) -> str:
    return f"{wanted.title}, {wanted.volume}" if wanted.volume else wanted.title


def requester_of(state: State, wanted: Wanted) -> str | None:
    return PEOPLE.get(state, wanted.requester).name if wanted.requester else None
