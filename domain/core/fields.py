"""The kinds of value that commands, events and report rows are declared with.

Readers, forms, the audit trail and the renderers all work from these marks; see `shapes`.
"""

import datetime
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, TypeAlias

from msgspec import Meta

# Named so, because most messages have a field called `date`.
Day: TypeAlias = datetime.date

# What people type.
Code = Annotated[str, Meta(max_length=100, extra={"kind": "code"})]
Text = Annotated[str, Meta(max_length=10_000)]
Note = Annotated[str, Meta(max_length=1_000_000, extra={"kind": "note"})]  # Keeps line breaks.
Email = Annotated[str, Meta(max_length=254, extra={"kind": "email"})]
Count = Annotated[int, Meta(ge=1, le=10_000)]
Days = Annotated[int, Meta(ge=0, le=36_500)]
Amount = Annotated[Decimal, Meta(extra={"kind": "amount"})]

# A command field that says who someone is. It never reaches the log, or a digest, unkeyed.
PERSONAL = Meta(extra={"personal": True})
PersonCode = Annotated[Code, PERSONAL]

# Minor units of the library's currency; shown everywhere as a decimal string.
Money = Annotated[int, Meta(extra={"kind": "money"})]


def checked_by(check: Callable[[str], None]) -> Meta:
    """Marks a text as having a form of its own. `check` raises `ValueError` if it has not."""
    return Meta(extra={"check": check})


def serial_of(kind: str) -> Meta:
    """Marks an event's field as a record's serial, which puts the event on that record's trail."""
    return Meta(extra={"kind": "serial", "of": kind})


PersonRef = Annotated[int, serial_of("person")]
SupplierRef = Annotated[int, serial_of("supplier")]
JournalRef = Annotated[int, serial_of("journal")]
BookRef = Annotated[int, serial_of("book")]
FundRef = Annotated[int, serial_of("fund")]
OrderRef = Annotated[int, serial_of("order")]
VoucherRef = Annotated[int, serial_of("voucher")]

# The reader of a loan that has been unlinked. No record has this serial.
NOBODY = 0


def link(*about: str, unlinked_as: str = "") -> Meta:
    """Marks an event's field as tying a reader to a loan, which `UnlinkOldLoans` erases.

    On a reader, `about` names the fields beside it that say which loan or hold. On any other
    field, it says what the values are, and the reader is the event's `person`. `unlinked_as` is a
    field that keeps the value off every record's trail, where the projections cannot do without it.
    """
    return Meta(extra={"link": about, "unlinked_as": unlinked_as})


BorrowerRef = Annotated[PersonRef, link("book")]
HolderRef = Annotated[PersonRef, link("hold")]
# A reader who is named with no loan, as in a payment.
ReaderRef = Annotated[PersonRef, link()]
