"""A book's description in a cataloguer's sentences."""

import re

from stackroom.domain.books.records import Book

_ORDINALS = {"1": "st", "2": "nd", "3": "rd"}


def sentence(text: str | None) -> str:
    """With a closing stop, unless it has one."""
    text = (text or "").rstrip(" ,;:/")
    return text if not text or text[-1] in ".?!-。" else f"{text}."


def edition_statement(edition: str | None) -> str | None:
    """`2` as `2nd ed.`; anything more than a number is left as it was typed."""
    if edition is None or not re.fullmatch("[0-9]{1,3}", edition):
        return edition
    number = edition.lstrip("0") or "0"
    ending = "th" if number[-2:-1] == "1" else _ORDINALS.get(number[-1], "th")
    return f"{number}{ending} ed."


def volume_statement(volume: str | None) -> str | None:
    return f"v. {volume}" if volume and volume.isdigit() else volume


def extent(pages: str | None) -> str | None:
    return f"{pages} p." if pages and pages.isdigit() else pages


def citation(book: Book) -> str:
    """From the title to the date: `Optics / by Ada Example. 2nd ed. Exampleton : Sample, 1966.`"""
    description = book.description
    title = " / ".join(filter(None, (description.title, description.responsibility)))
    publisher = " : ".join(filter(None, (description.place, description.publisher)))
    imprint = ", ".join(filter(None, (publisher, str(description.year or ""))))
    parts = title, edition_statement(description.edition), volume_statement(book.copy.volume)
    return " ".join(sentence(part) for part in (*parts, imprint) if part)
