"""What the subjects' stories share."""

from datetime import date, timedelta
from typing import Any, TypeAlias

Card: TypeAlias = dict[str, Any]

# These exist from the opening day to the end, so any story may use them.
READERS = [str(number) for number in range(1, 25)]
LENDABLE = [str(number) for number in range(1, 61)]


def opening_day(today: date) -> date:
    return (today - timedelta(730)).replace(day=1)


def card(command: str, day: date, /, **fields: Any) -> Card:
    return {"type": command, "date": day, **fields}
