"""What an event of the first release was probably given, where its field names do not say.

Those events do not record what was typed. Later ones do, so this module never needs to grow.
"""

from decimal import Decimal
from typing import Any

from stackroom.commands.amending.reading_back import AsTyped, leaves_of, values_in
from stackroom.domain.circulation.notices import NoticesSent
from stackroom.domain.core.messages import Event
from stackroom.domain.core.money import apportion
from stackroom.domain.journals.back_volumes import BackVolumesChanged
from stackroom.domain.journals.checkin import CheckInUndone, IssueReceived
from stackroom.domain.journals.reminders import RemindersSent
from stackroom.domain.library import LibraryChanged
from stackroom.domain.orders.changing import OrderChanged
from stackroom.domain.orders.charge_records import Charge
from stackroom.domain.orders.charges import ChargeEvent
from stackroom.domain.orders.claims import LateOrdersClaimed
from stackroom.domain.orders.ordering import OrderPlaced
from stackroom.domain.orders.receiving import OrderReceived
from stackroom.domain.orders.shelving import OrderShelved, ShelveOrder

# Each is tried, and dropped again if the event does not need it.
PERMISSIONS = {"override": True, "overdraw": True, "with_holdings": True}
_MOST_PARTS = 10_000


def always_given(event: Event) -> set[str]:
    """The identifying fields, which are kept even if the rules could infer them."""
    return {"volume", "number"} if isinstance(event, IssueReceived) else set()


def guesses(event: Event, spelling: AsTyped) -> dict[str, Any]:
    match event:
        case ChargeEvent(charge=charge) | OrderReceived(charge=Charge() as charge):
            return _invoiced(charge, spelling)
        case OrderPlaced(terms=terms) | OrderChanged(terms=terms) if terms.foreign:
            return {"price": terms.foreign.amount}
        case OrderShelved():
            return _shelved(event, spelling)
        case IssueReceived(copies=(copy,)) | CheckInUndone(copies=(copy,)):
            return {"copy": copy}
        case BackVolumesChanged():
            first = event.former_first_volume
            return {"first_volume": first, "new_first_volume": event.run.first_volume}
        case RemindersSent(reminders=(first_claim, *_)):
            return {"journal": spelling.code("journal", first_claim.journal)}
        case LateOrdersClaimed(claims=(first_order, *_)):
            return {"vendor": spelling.code("supplier", first_order.vendor)}
        case NoticesSent(lines=(line, *_)):
            return {"kind": line.kind, "again_after": 1}
        case LibraryChanged():
            return {"name": event.library}
    return {"name": heading} if (heading := getattr(event, "heading", None)) else {}


def _invoiced(charge: Charge, spelling: AsTyped) -> dict[str, Any]:
    amount, postage = (Decimal(spelling.money(each)) for each in (charge.amount, charge.postage))
    if foreign := charge.foreign:  # Only the total was kept as the vendor stated it.
        postage = (postage / foreign.rate).quantize(foreign.amount)
        amount = foreign.amount - postage
    shares = [
        {"fund": spelling.code("fund", share.fund), "parts": parts}
        for share, parts in zip(charge.shares, _parts(charge), strict=True)
    ]
    return {"amount": amount, "cost": amount, "postage": postage, "shares": shares}


def _parts(charge: Charge) -> list[int]:
    """The smallest proportions that split the total as it was split."""
    amounts = [abs(share.amount) for share in charge.shares]
    total = sum(amounts)
    for whole in range(1, _MOST_PARTS):
        parts = [max(round(amount * whole / total), 1) for amount in amounts]
        if apportion(total, parts) == amounts:
            break
    return parts


def _shelved(event: OrderShelved, spelling: AsTyped) -> dict[str, Any]:
    first = event.books[0]
    barcodes = [new.copy.barcode for new in event.books]
    return values_in(leaves_of(first), ShelveOrder, spelling) | {
        "copies": len(event.books),
        "accessions": [new.accession for new in event.books],
        "barcodes": barcodes if all(barcodes) else [],
    }
