"""What the pages for receiving and shelving need of many orders. These reports are not listed."""

from collections.abc import Iterator
from decimal import Decimal

from stackroom.domain.books.finding import books_with_isbn
from stackroom.domain.core.fields import BookRef, Money
from stackroom.domain.orders.records import ORDERS, Foreign
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.orders.selection import OnlyVendor, main_entry, matching


class VendorOptions(Options):
    vendor: OnlyVendor | None = None


class OrderPriceRow(Row):
    order: str
    price: Money
    discount: Decimal | None
    foreign: Foreign | None


def _prices(cut: Cut, options: VendorOptions) -> Iterator[OrderPriceRow]:
    """Of the orders with copies to come or to be invoiced."""
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    for order in ORDERS.all(cut.state):
        terms = order.terms
        if is_vendor(terms.vendor) and (order.outstanding or order.uninvoiced):
            yield OrderPriceRow(
                order=order.code, price=terms.price, discount=terms.discount, foreign=terms.foreign
            )


class ToShelveRow(Row):
    order: str
    title: str
    author: str | None
    volume: str | None
    copies: int  # Received, and not yet shelved.
    has_books: bool
    held: BookRef | None  # For an order with no books yet: one in the catalogue with its ISBN.
    held_title: str | None


def _to_shelve(cut: Cut, options: VendorOptions) -> Iterator[ToShelveRow]:
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    come = (x for x in ORDERS.all(cut.state) if is_vendor(x.terms.vendor) and x.in_process)
    for order in sorted(come, key=main_entry):
        isbn = None if order.books else order.wanted.isbn
        # Only the present tables can find a book by its ISBN, and only the present is shelved.
        found = books_with_isbn(cut.present, isbn) if isbn and cut.present else []
        held = next((book for book in found if not book.deleted), None)
        yield ToShelveRow(
            order=order.code,
            title=order.wanted.title,
            author=order.wanted.author,
            volume=order.wanted.volume,
            copies=order.in_process,
            has_books=bool(order.books),
            held=held.serial if held else None,
            held_title=held.description.title if held else None,
        )


PRICES = Report("order-prices", "Prices", VendorOptions, OrderPriceRow, _prices)
TO_SHELVE = Report("to-shelve", "To shelve", VendorOptions, ToShelveRow, _to_shelve)
