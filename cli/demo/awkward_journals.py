"""Journals that do not simply count volumes and numbers, as every collection has some."""

from collections.abc import Iterator
from datetime import date, timedelta

from stackroom.cli.demo.story import Card, card
from stackroom.domain.core.dates import add_months

# Every one is invented. Each has its details, its pattern, and the months between its issues.
TITLES: dict[str, tuple[Card, Card, int]] = {
    "J10": (
        {"title": "Erfundene Monatshefte", "frequency": "monthly"},
        {"volume": "8", "volume_months": [1], "volume_caption": "Jg."},
        1,
    ),
    "J11": (
        {"title": "The Notional Naturalist", "frequency": "bimonthly"},
        {"number": "61", "number_caption": "no.", "cover_dates": "months"},
        2,
    ),
    "J12": (
        {"title": "Transactions in Supposed Chemistry", "frequency": "quarterly"},
        {"volume": "12A", "number": "38", "per_volume": 4}
        | {"numbering": "continuous", "place_in_volume": 1},
        3,
    ),
    # It was set up as a monthly, and has drifted.
    "J13": (
        {"title": "Hypothetical Field Notes", "frequency": "monthly", "acquired": "gratis"},
        {"number": "17"},
        2,
    ),
}


def story(opened: date, today: date) -> Iterator[Card]:
    for code, (details, pattern, months) in TITLES.items():
        first = date(opened.year, 1, 1)
        if code == "J13":
            first = add_months(today.replace(day=1), -7)
        yield card("AddJournal", opened, journal=code, publisher="P2", subject="40", **details)
        yield card("SetPattern", opened, journal=code, first_date=first, **pattern)
        for step in range(0, (today.year - first.year + 1) * 12, months):
            came = max(opened, add_months(first, step) + timedelta(6))
            if came <= today:
                yield card("ReceiveIssue", came, journal=code)
    last_year = opened.year - 1
    lettered = {"first_volume": 1, "last_volume": 11, "printed_as": "1A"}
    years = {"first_year": last_year - 10, "last_year": last_year}
    yield card("AddBackVolumes", opened, journal="J12", **lettered, **years)
    numbers = {"first_volume": 1, "last_volume": 60, "without_volumes": True}
    yield card("AddBackVolumes", opened, journal="J11", first_year=last_year - 9, **numbers)
    year_on = add_months(opened, 12)
    yield card("WithdrawIssues", year_on, journal="J11", number="62", reason="lost")
    weeded = {"volume": "1A", "last_volume": "3A", "reason": "discarded"}
    yield card("WithdrawIssues", year_on, journal="J12", **weeded)
    yield card(
        "ReceiveIssue", year_on, journal="J12", volume="12A", category="supplement", part="1"
    )
