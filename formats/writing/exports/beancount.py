"""The ledger as a Beancount file."""

import re
import unicodedata
from collections.abc import Iterator

from stackroom.domain.core.money import Currency
from stackroom.domain.core.state import State
from stackroom.domain.library import identity
from stackroom.domain.orders.charge_records import VOUCHERS
from stackroom.domain.orders.ledger import CLOSINGS, Account, Posting, latest_year, postings_of
from stackroom.domain.orders.records import FUNDS, ORDERS, Fund
from stackroom.domain.suppliers.records import SUPPLIERS

ACCOUNTS: dict[Account, str] = {
    "allocated": "Equity:{}:Allocated",
    "available": "Assets:{}:Available",
    "encumbered": "Assets:{}:Encumbered",
    "invoiced": "Expenses:{}:Invoiced",
    "paid": "Expenses:{}:Paid",
}


def beancount(state: State) -> Iterator[str]:
    """The file in pieces: five accounts a fund, and a transaction for each posting."""
    library = identity(state)
    funds = FUNDS.all(state)
    components = _components(funds)
    yield f'option "title" {_quoted(library.name)}\n'
    yield f'option "operating_currency" "{library.currency.code}"\n'
    for fund in funds:
        yield "\n"
        for account in ACCOUNTS.values():
            name = account.format(components[fund.serial])
            yield f"{fund.added} open {name} {library.currency.code}\n"
            yield f"  fund: {_quoted(fund.code)}\n  name: {_quoted(fund.label)}\n"
    for year in range(1, latest_year(state) + 1):
        postings = sorted(postings_of(state, year), key=lambda posting: posting.date)
        closing = state.get(CLOSINGS, year)
        for posting in [*postings, closing] if closing else postings:
            if posting.entries:
                yield from _heading(state, posting, year)
                yield from _entries(posting, components, library.currency)


def _components(funds: list[Fund]) -> dict[int, str]:
    """Beancount allows few characters in a name, so codes that come out alike are numbered."""
    taken: dict[str, int] = {}
    for fund in funds:
        plain = unicodedata.normalize("NFKD", fund.code).encode("ascii", "ignore").decode()
        stem = "-".join(re.findall("[A-Z0-9]+", plain.upper())) or "FUND"
        name, count = stem, 1
        while name in taken:
            count += 1
            name = f"{stem}-{count}"
        taken[name] = fund.serial
    return {serial: name for name, serial in taken.items()}


def _heading(state: State, posting: Posting, year: int) -> Iterator[str]:
    order = ORDERS.get(state, posting.order) if posting.order else None
    action = posting.action.replace("-", " ").capitalize()
    narration = ": ".join(filter(None, (action, order.label if order else "", posting.comment)))
    payee = f"{_quoted(SUPPLIERS.get(state, posting.vendor).label)} " if posting.vendor else ""
    yield f"\n{posting.date} * {payee}{_quoted(narration)} #year-{year}\n"
    if order:
        yield f"  order: {_quoted(order.code)}\n"
    if posting.invoice:
        yield f"  invoice: {_quoted(posting.invoice)}\n"
    if posting.voucher:
        yield f"  voucher: {_quoted(VOUCHERS.get(state, posting.voucher).code)}\n"


def _entries(posting: Posting, components: dict[int, str], currency: Currency) -> Iterator[str]:
    for entry in posting.entries:
        account = ACCOUNTS[entry.account].format(components[entry.fund])
        yield f"  {account:<36} {currency.text(entry.amount):>14} {currency.code}\n"


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
