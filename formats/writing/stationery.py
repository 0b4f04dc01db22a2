"""Layouts for a business letter and a postcard."""

from collections.abc import Sequence
from datetime import date

from stackroom.formats.writing.pieces import (
    Addressee,
    Beside,
    Block,
    Gap,
    Piece,
    Rule,
    Text,
    Window,
)
from stackroom.projections.listing import Listing

# Not from strftime, whose words change with the locale.
_MONTHS = "January February March April May June July August September October November December"


def long_date(day: str) -> str:
    """`2024-03-01` as `1 March 2024`."""
    parsed = date.fromisoformat(day)
    return f"{parsed.day} {_MONTHS.split()[parsed.month - 1]} {parsed.year}"


def letterhead(listing: Listing) -> Addressee:
    return Addressee(listing.library, listing.library_address, listing.library_email)


def letter(
    listing: Listing,
    to: Addressee,
    subject: str,
    body: Sequence[Block],
    dated: str | None = None,
    sender: Addressee | None = None,
) -> Piece:
    """Letterhead, window address, date and subject, then the body.

    The date and the sender are by default the report's.
    """
    day, sender = dated or listing.as_of, sender or letterhead(listing)
    head: list[Block] = [
        Text(sender.name, bold=True, scale=1.5),
        Text(sender.address, scale=0.9),
        Text(sender.email, scale=0.9),
        Rule(),
        Window(to.postal),
        Text(day and long_date(day), align="right"),
        Gap(),
        Text(subject, bold=True, scale=1.1),
        Gap(),
    ]
    return Piece([*head, *body], to=to, sender=sender, subject=subject, dated=dated)


def postcard(listing: Listing, to: Addressee, subject: str, body: Sequence[Block]) -> Piece:
    """The message on one side and the addresses on the other."""
    head: list[Block] = [
        Beside(
            [Text(subject, bold=True, scale=1.3)],
            [Text(listing.as_of and long_date(listing.as_of), align="right")],
            share=0.7,
        ),
        Text(listing.library),
        Rule(),
    ]
    back: list[Block] = [
        Beside([Text(listing.library, bold=True), Text(listing.library_address)], []),
        Gap(7),
        Beside([], [Text(to.postal, scale=1.3)], share=0.42),
    ]
    return Piece([*head, *body], to=to, subject=subject, back=back)
