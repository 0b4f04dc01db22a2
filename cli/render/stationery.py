"""The usual shapes of post: a business letter and a postcard."""

import os
from collections.abc import Sequence
from datetime import date

from stackroom.cli.render.pieces import Addressee, Beside, Block, Gap, Piece, Rule, Text, Window
from stackroom.commands.listing import Listing

# Not from strftime, whose words change with the locale.
_MONTHS = "January February March April May June July August September October November December"


def long_date(day: str) -> str:
    """`2024-03-01` as `1 March 2024`."""
    parsed = date.fromisoformat(day)
    return f"{parsed.day} {_MONTHS.split()[parsed.month - 1]} {parsed.year}"


def return_address() -> str:
    return os.environ.get("STACKROOM_RETURN_ADDRESS", "")


def letter(
    listing: Listing, to: Addressee, subject: str, body: Sequence[Block], dated: str | None = None
) -> Piece:
    """Letterhead, window address, date (by default the report's) and subject, then the body."""
    day = dated or listing.as_of
    head: list[Block] = [
        Text(listing.library, bold=True, scale=1.5),
        Text(return_address(), scale=0.9),
        Rule(),
        Window(to.postal),
        Text(day and long_date(day), align="right"),
        Gap(),
        Text(subject, bold=True, scale=1.1),
        Gap(),
    ]
    return Piece([*head, *body], to=to, subject=subject, dated=dated)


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
        Beside([Text(listing.library, bold=True), Text(return_address())], []),
        Gap(7),
        Beside([], [Text(to.postal, scale=1.3)], share=0.42),
    ]
    return Piece([*head, *body], to=to, subject=subject, back=back)
