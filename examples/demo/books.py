"""The catalogue."""

from collections.abc import Iterator
from datetime import date

from stackroom.examples.demo.story import LENDABLE, Card, card, opening_day


def story(today: date) -> Iterator[Card]:
    day = opening_day(today)
    for number in LENDABLE:
        yield card("AddBook", day, accession=number, title=f"Sample Studies, Part {number}")
