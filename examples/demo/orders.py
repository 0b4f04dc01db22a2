"""Orders and funds."""

from collections.abc import Iterator
from datetime import date

from stackroom.examples.demo.story import Card, card, opening_day


def story(today: date) -> Iterator[Card]:
    day = opening_day(today)
    yield card("AddFund", day, fund="PHYS", name="Physics")
    yield card("AllocateFund", day, fund="PHYS", amount="1000.00")
