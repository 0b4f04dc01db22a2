"""Every report, by subject. A test fails if a module with `REPORTS` has been left out."""

from typing import Any

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, nearest
from stackroom.projections.reports import (
    alerts,
    annual,
    corrections,
    doubles,
    people,
    personal_data,
    suppliers,
)
from stackroom.projections.reports.books import (
    borrowers,
    bulletin,
    cards,
    headings,
    stock_take,
    weeding,
)
from stackroom.projections.reports.books import listings as book_listings
from stackroom.projections.reports.circulation import (
    account,
    cash,
    fines,
    holds,
    interlibrary,
    loans,
    notices,
    policy,
    use,
)
from stackroom.projections.reports.declaration import Report
from stackroom.projections.reports.journals import (
    binding,
    catalogue,
    issues,
    online,
    patterns,
    reminders,
    review,
    routing,
    subscriptions,
    titles,
)
from stackroom.projections.reports.orders import budget, cost_codes, forms, spending, vouchers
from stackroom.projections.reports.orders import listings as order_listings

_MODULES = {
    "Loans": (account, cash, fines, holds, interlibrary, loans, notices, policy, use),
    "Books": (borrowers, bulletin, cards, headings, book_listings, stock_take, weeding),
    "Journals": (
        binding,
        catalogue,
        issues,
        online,
        patterns,
        reminders,
        review,
        routing,
        subscriptions,
        titles,
    ),
    "Orders and funds": (budget, cost_codes, forms, order_listings, spending, vouchers),
    "People": (alerts, people, personal_data),
    "Suppliers": (suppliers,),
    "The library": (
        annual,
        corrections,
        doubles,
    ),
}
BY_SUBJECT: dict[str, list[Report[Any, Any]]] = {
    subject: sorted((each for module in modules for each in module.REPORTS), key=lambda r: r.name)
    for subject, modules in _MODULES.items()
}
ALL_REPORTS = dict(sorted((each.name, each) for group in BY_SUBJECT.values() for each in group))
SUBJECT_OF = {each.name: subject for subject, group in BY_SUBJECT.items() for each in group}


def report_named(name: str) -> Report[Any, Any]:
    """Find a report by its name or by one of its aliases."""
    known = {alias: each for each in ALL_REPORTS.values() for alias in (each.name, *each.aliases)}
    if name not in known:
        hint = nearest(name, known) or f"; {wording.verb('reports')} lists them"
        raise UsageError(f"there is no report {name!r}{hint}")
    return known[name]
