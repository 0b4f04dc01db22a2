"""The loan desk."""

from collections.abc import Iterator
from datetime import date, timedelta

from stackroom.examples.demo.story import LENDABLE, READERS, Card, card, opening_day


def story(today: date) -> Iterator[Card]:
    day = opening_day(today)
    for week, (book, reader) in enumerate(zip(LENDABLE, READERS, strict=False)):
        yield card("ChargeBook", day + timedelta(weeks=week), accession=book, person=reader)
