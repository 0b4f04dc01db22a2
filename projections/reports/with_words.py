"""The people and the orders that have some words, for the search box on every page.

These reports are not listed. Each gives the rows of `people` or `orders` in which every word is
found, and makes no others, since a library may have tens of thousands.
"""

import unicodedata
from collections.abc import Sequence
from typing import TypeVar

from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import by_code
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.core.state import State
from stackroom.domain.orders.records import FUNDS, ORDERS, Order
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.engine.row_cache import for_each, sorted_records
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.orders.listings import OrderRow, order_row
from stackroom.projections.reports.people import PersonRow, by_name, person_row

T = TypeVar("T")

# The kinds of column in which no word is looked for.
NOT_SEARCHED = ("money", "date", "integer", "boolean")


def folded(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


def wanted_words(text: str) -> list[str]:
    return folded(text).replace(",", " ").split()


def having(wanted: str, items: Sequence[T], texts: Sequence[str]) -> list[T]:
    """The items in whose folded texts every word is found."""
    places: Sequence[int] = range(len(texts))
    for word in wanted_words(wanted):
        places = [at for at in places if word in texts[at]]
    return [items[at] for at in places]


class WordsOptions(Options):
    words: str


class OrderWordsOptions(WordsOptions):
    names: bool = False  # Whether the words may also be in the vendor's or the fund's name.


def _people(cut: Cut, options: WordsOptions) -> list[PersonRow]:
    people = PEOPLE.all(cut.state)
    found = having(options.words, people, for_each(cut.state, people, _person_text, cut.date))
    return for_each(cut.state, sorted_records(cut.state, found, by_name), person_row, cut.date)


def _orders(cut: Cut, options: OrderWordsOptions) -> list[OrderRow]:
    orders = ORDERS.all(cut.state)
    found = having(options.words, orders, for_each(cut.state, orders, _order_text, options.names))
    return for_each(cut.state, sorted_records(cut.state, found, by_code), order_row)


def _person_text(state: State, person: Person, day: Day) -> str:
    return _text(state, person_row(state, person, day))


def _order_text(state: State, order: Order, with_names: bool) -> str:
    text = _text(state, order_row(state, order))
    if not with_names:
        return text
    vendor, fund = SUPPLIERS.get(state, order.terms.vendor), FUNDS.get(state, order.terms.fund)
    return f"{text} {folded(vendor.label)} {folded(fund.label)}"


def _text(state: State, row: Row) -> str:
    names = Namer(state)
    fields = (field for field in fields_of(type(row)) if field.shape.kind not in NOT_SEARCHED)
    return folded(" ".join(names.plain(x.shape, getattr(row, x.name)) or "" for x in fields))


PEOPLE_WITH_WORDS = Report("people-with-words", "People", WordsOptions, PersonRow, _people)
ORDERS_WITH_WORDS = Report("orders-with-words", "Orders", OrderWordsOptions, OrderRow, _orders)
