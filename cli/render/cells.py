"""A row's value as the text of one cell."""

from typing import Any


def cell(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case list():
            return "; ".join(map(cell, value))
        case dict():
            return " ".join(filter(None, map(cell, value.values())))
    return str(value)
