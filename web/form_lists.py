"""A list, as the one text that `_was` keeps and the library parses, and as the rows of a form."""

from collections.abc import Sequence

import msgspec


def codes_text(codes: Sequence[str]) -> str:
    is_plain = not any(mark in code for code in codes for mark in ",;[{")
    return ", ".join(codes) if is_plain else msgspec.json.encode(codes).decode()


def codes_in(text: str) -> list[str]:
    """The reverse of `codes_text`, except that the picker itself splits at commas."""
    try:
        return msgspec.json.decode(text, type=list[str])
    except msgspec.DecodeError:
        return [text]


def row_text(row: dict[str, str]) -> str:
    cells = list(row.values())
    if any(":" in each for each in cells[:-1]) or cells[0].startswith("{") or cells[-1][-1:] == ":":
        return msgspec.json.encode(row).decode()
    return ":".join(cells).rstrip(":")


def row_in(text: str, names: Sequence[str]) -> dict[str, str]:
    try:
        return msgspec.json.decode(text, type=dict[str, str])
    except msgspec.DecodeError:
        return dict(zip(names, text.split(":", len(names) - 1), strict=False))
