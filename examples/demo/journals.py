"""The journals."""

from collections.abc import Iterator
from datetime import date

from stackroom.examples.demo.story import READERS, Card, card, opening_day


def story(today: date) -> Iterator[Card]:
    day = opening_day(today)
    yield card("AddJournal", day, journal="J1", title="Sample Letters", frequency="monthly")
    yield card("AddDistribution", day, journal="J1", copy=1, people=READERS[:3])
