"""Purchase orders: a letter to each vendor, with boxes for its report on each title."""

from collections import defaultdict
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from stackroom.domain.core.wording import noun_for
from stackroom.formats.writing.pieces import (
    Addressee,
    Beside,
    Block,
    Document,
    Gap,
    Rule,
    Text,
    Ticks,
    rows_by,
)
from stackroom.formats.writing.stationery import letter
from stackroom.projections.listing import Listing

REPLIES = (
    "Searching",
    "Out of print",
    "Out of stock",
    "Not yet published",
    "Sold",
    "Order cancelled",
    "Will supply",
)


def document(listing: Listing) -> Document:
    opening = "Please supply the following, and quote each order number on your invoice."
    return letters(listing, "Purchase order", opening, _total_and_signature)


def _total_and_signature(rows: list[dict[str, Any]]) -> list[Block]:
    totals: defaultdict[str, Decimal] = defaultdict(Decimal)
    for row in (each for each in rows if each["price"] and not each["cancelled"]):
        price = Decimal(row["price"])
        net = price * row["copies"] * (100 - Decimal(row["discount"] or 0)) / 100
        totals[row["currency"]] += net.quantize(price, ROUND_HALF_UP)
    amounts = " and ".join(f"{currency} {total:f}" for currency, total in totals.items())
    besides = ", besides standing orders" if any(row["standing"] for row in rows) else ""
    return [
        Rule(),
        Text(amounts and f"Total at these prices{besides}: {amounts}", bold=True),
        Gap(2),
        Beside([Text(f"Authorised by {'_' * 28}")], [Text(f"Date {'_' * 16}")], 0.65),
    ]


def letters(
    listing: Listing,
    subject: str,
    opening: str,
    ending: Callable[[list[dict[str, Any]]], list[Block]] | None = None,
) -> Document:
    ask = "For any that you cannot send now, please tick the reason and return this letter."
    return Document(
        [
            letter(
                listing,
                Addressee(**rows[0]["to"]),
                subject,
                [
                    Text(f"{opening} {ask}"),
                    Gap(),
                    *(each for row in rows for each in _entry(row)),
                    *(ending(rows) if ending else ()),
                ],
            )
            for rows in rows_by(listing, "vendor")
        ]
    )


def as_text(rows: list[dict[str, Any]]) -> str:
    """Orders or claims for an e-mail, where there can be no boxes to tick."""
    return "\n\n".join("\n".join(x.text for x in _particulars(row) if x.text) for row in rows)


def _entry(row: dict[str, Any]) -> list[Block]:
    return [Rule(), Beside(_particulars(row), [Ticks(REPLIES, across=2)], 0.42)]


def _particulars(row: dict[str, Any]) -> list[Text]:
    claim = f", claim {row['claim']}" if "claim" in row else ""
    ordered = Text(f"{heading(row)} of {row['ordered']}{claim}", bold=True)
    return [ordered, *citation(row), Text(quantity(row)), Text(note(row))]


def note(row: dict[str, Any]) -> str | None:
    return f"Note: {row['vendor_note']}" if row["vendor_note"] else None


def heading(row: dict[str, Any]) -> str:
    kind = "Standing order" if row["standing"] else "Order"
    return f"{'CANCELLED: ' if row['cancelled'] else ''}{kind} {row['order']}"


def citation(row: dict[str, Any], title_lines: int | None = None) -> list[Text]:
    publisher = ": ".join(filter(None, (row["place"], row["publisher"])))
    imprint = ", ".join(str(part) for part in (row["edition"], publisher, row["year"]) if part)
    other_lines = title_lines and 1
    return [
        Text(row["author"], max_lines=other_lines),
        Text(row["title"], bold=True, max_lines=title_lines),
        Text(imprint, max_lines=other_lines),
        Text(row["isbn"] and f"ISBN {row['isbn']}", max_lines=other_lines),
    ]


def quantity(row: dict[str, Any]) -> str:
    copies = f"{row['copies']} {noun_for(row['copies'], 'copy', 'copies')}"
    if row["price"] is None:
        return f"{copies} of each item as it appears"
    discount = f", less {row['discount']}%" if row["discount"] else ""
    received = f" ({row['received']} received already)" if row["received"] else ""
    return f"{copies} at {row['currency']} {row['price']}{discount}{received}"
