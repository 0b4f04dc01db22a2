"""Finding the vendor of an invoice, and the order or subscription that each line is for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.core.filing import name_key, title_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.payment_records import JOURNAL_INVOICES, payments_for
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.orders.charge_records import CHARGES
from stackroom.domain.orders.records import FUNDS, ORDERS, Order
from stackroom.domain.orders.senders import Sender, sender_named
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.formats.reading.edifact.invoices import Invoice, Item


def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def _title(text: str) -> str:
    """Without spaces, which the cutting of a title into pieces can add or lose."""
    return _plain(title_key(text))


def _isbns(item: Item) -> list[str]:
    return [isbn_key(isbn) for isbn in item.isbns]


def is_same_book(item: Item, order: Order) -> bool:
    """Whether a line has the order's ISBN or title, which either side may have shortened."""
    if order.wanted.isbn and isbn_key(order.wanted.isbn) in _isbns(item):
        return True
    ours, theirs = _title(order.label.partition(":")[0]), _title(item.title)
    return bool(theirs and (ours in theirs or theirs in ours))


class InvoiceMatcher:
    """For one file. It remembers the copies that earlier lines have paid for."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._taken: Counter[int] = Counter()
        self._orders: defaultdict[tuple[str, str], list[Order]] = defaultdict(list)
        self._journals: defaultdict[tuple[str, str], list[Journal]] = defaultdict(list)
        for order in (each for each in ORDERS.all(state) if not each.standing):
            self._orders["title", _title(order.label)].append(order)
            if order.wanted.isbn:
                self._orders["isbn", isbn_key(order.wanted.isbn)].append(order)
        for journal in JOURNALS.all(state):
            details = journal.details
            self._journals["title", _title(details.title)].append(journal)
            self._journals["number", _plain(details.subscription_number or "")].append(journal)
            for issn in {_plain(each) for each in (details.issn, details.online_issn) if each}:
                self._journals["issn", issn].append(journal)

    def sender(self, name: str, invoice: Invoice) -> Sender | None:
        """As it was set, or else by a supplier's code or name, or else as the lines show."""
        names = [name, *invoice.supplier_names]
        suppliers = SUPPLIERS.all(self._state)
        for known in filter(None, (sender_named(self._state, each) for each in names)):
            vendor = SUPPLIERS.surviving(self._state, known.vendor)
            if not vendor.deleted:
                return Sender(vendor=vendor.serial, fund=known.fund)
        keys = {name_key(each) for each in names}
        vendors = {x.serial for x in suppliers if keys & {name_key(x.code), name_key(x.label)}}
        vendors = vendors or set(self._vendors_of(invoice.items))
        return Sender(vendor=vendors.pop(), fund=None) if len(vendors) == 1 else None

    def _vendors_of(self, items: Sequence[Item]) -> Iterator[int]:
        """Only ISBNs and ISSNs count here, because a short order number can match by chance."""
        for item in items:
            for order in (x for isbn in _isbns(item) for x in self._orders["isbn", isbn]):
                if order.uninvoiced or order.billings:
                    yield order.terms.vendor
            for journal in (x for issn in item.issns for x in self._journals["issn", _plain(issn)]):
                yield from journal.details.suppliers[:1]

    def order(self, item: Item, vendor: int, is_credit: bool) -> Order | None:
        """By the order number that it quotes, or else by ISBN, or else by title."""
        quoted = (item.references.get(kind) for kind in ("LI", "ON"))
        for order in (ORDERS.lookup(self._state, code[:100]) for code in quoted if code):
            if order and order.terms.vendor == vendor and self._may_be(item, order):
                return order
        by_isbn = [x for isbn in _isbns(item) for x in self._orders["isbn", isbn]]
        if waiting := self._candidates(by_isbn, vendor, is_credit):
            return waiting[0]
        by_title = self._candidates(self._orders["title", _title(item.title)], vendor, is_credit)
        if item.title and len(by_title) == 1 and self._may_be(item, by_title[0]):
            return by_title[0]
        return None

    def _may_be(self, item: Item, order: Order) -> bool:
        """Another edition may come under another ISBN, but not under another title as well."""
        is_comparable = item.issns or (item.isbns and order.wanted.isbn)
        return not order.standing and (not is_comparable or is_same_book(item, order))

    def _candidates(self, orders: Iterable[Order], vendor: int, is_credit: bool) -> list[Order]:
        """A charge is for the oldest order not yet invoiced, and a credit for the last that was."""
        own = [order for order in orders if order.terms.vendor == vendor]
        if is_credit:
            return [order for order in reversed(own) if order.charged]
        return [order for order in own if self.uninvoiced(order)]

    def uninvoiced(self, order: Order) -> int:
        return max(0, order.uninvoiced - self._taken[order.serial])

    def take(self, order: Order, copies: int) -> None:
        self._taken[order.serial] += copies

    def journal(self, item: Item, vendor: int) -> Journal | None:
        """By ISSN, or else by the vendor's subscription number, or else by title."""
        numbers = (_plain(item.references.get(kind, "")) for kind in ("SNA", "LI"))
        keys = [
            *(("issn", _plain(issn)) for issn in item.issns),
            *(("number", number) for number in numbers if number),
            *([("title", _title(item.title))] if item.title and not item.isbns else []),
        ]
        for key in keys:
            found = self._journals[key]
            own = [journal for journal in found if vendor in journal.details.suppliers]
            found = own if own or key[0] == "number" else found
            if len(found) == 1:
                return found[0]
        return None

    def fund_of(self, journal: Journal) -> int | None:
        """The fund that was last charged for a journal, unless it is retired."""
        state = self._state
        rows = (
            state.need(CHARGES, key[1]) for key, _ in state.scan(JOURNAL_INVOICES, journal.serial)
        )
        charged = [(row.date, row.charge.serial, row.charge.fund) for row in rows]
        charged += [
            (x.added, x.serial, x.fund) for x in payments_for(state, journal.serial) if x.fund
        ]
        fund = max(charged)[-1] if charged else None
        return fund if fund and not FUNDS.get(state, fund).details.retired else None
