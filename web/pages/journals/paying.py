"""The price of a subscription, as the pages for subscribing and renewing ask for it."""

from contextlib import suppress
from datetime import date
from typing import Any

from stackroom.domain.core.dates import add_months
from stackroom.domain.core.errors import UsageError
from stackroom.web.visit import Visit


def payment_for(visit: Visit, journal: str) -> list[dict[str, Any]]:
    """The command that records the price, if one was typed."""
    form, fund = visit.form, visit.picks.code("fund", "fund", add=True)
    if not form.text("amount"):
        if form.text("fund") or form.text("invoice"):
            raise UsageError("give the price too, or leave the fund and the invoice empty")
        return []
    payment = {
        "type": "AddJournalPayment",
        "journal": journal,
        "amount": form["amount"],
        "fund": fund,
        "invoice": form.text("invoice"),
        "year": form.text("year") or _year_paid_for(form["expires"], visit.outline.as_of),
    }
    return [payment]


def _year_paid_for(expires: str, today: str) -> int:
    """The year in which most of the subscription's last twelve months lie."""
    with suppress(ValueError):  # The command that takes the date says what is wrong with it.
        return add_months(date.fromisoformat(expires), -6).year
    return int(today[:4])
