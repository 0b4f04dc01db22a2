"""Two years in the life of a fictional library, ending today."""

from datetime import date
from itertools import groupby

from stackroom.cli.demo import books, circulation, journals, orders, people
from stackroom.cli.demo.story import Card
from stackroom.library import Library

NAME = "Example Institute Library"


def months(today: date) -> list[tuple[str, list[Card]]]:
    """Every subject's story, merged by date and cut into a batch a month."""
    subjects = (people, books, journals, orders, circulation)
    cards = [each for subject in subjects for each in subject.story(today) if each["date"] <= today]
    cards.sort(key=lambda card: card["date"])
    return [(month, list(batch)) for month, batch in groupby(cards, lambda c: f"{c['date']:%Y-%m}")]


def fill(library: Library, today: date) -> None:
    for month, batch in months(today):
        outcome = library.submit(batch, operator="demo", source=f"demo {month}")
        if outcome.refused:
            raise AssertionError(f"the story does not hold together: {outcome.refused}")
