"""The invoice-voucher: what one vendor is to be paid, for the business office."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from stackroom.formats.writing.pieces import (
    Addressee,
    Beside,
    Block,
    Document,
    Fields,
    Gap,
    Piece,
    PieceTable,
    Rule,
    Text,
    rows_by,
)
from stackroom.projections.listing import Listing

SUMS = ("amount", "postage", "total")
SIGNATURE = "_" * 24


def document(listing: Listing) -> Document:
    return Document([Piece(_voucher(listing, rows)) for rows in rows_by(listing, "voucher")])


def _voucher(listing: Listing, rows: list[dict[str, Any]]) -> list[Block]:
    first = rows[0]
    mark = {"void": " (VOID)", "paid": " (PAID)"}.get(first["status"], "")
    steps = [
        (name.capitalize(), first[name]) for name in ("prepared", "approved", "paid", "cheque")
    ]
    return [
        Text(listing.library, bold=True, scale=1.5),
        Text(f"Invoice-voucher {first['voucher']}{mark}", bold=True, scale=1.2),
        Rule(),
        Beside(
            [Text("Pay to", bold=True), Text(Addressee(**first["to"]).postal)],
            [Fields([("Vendor", first["vendor"]), *steps])],
            share=0.6,
        ),
        Gap(),
        PieceTable(
            ["Invoice", "Order", "For", "Amount", "Postage", "Total"],
            list(_by_invoice(rows)),
            right=[3, 4, 5],
            totals=["Total", "", listing.currency, *(_sum(rows, name) for name in SUMS)],
        ),
        Gap(),
        Beside(
            [PieceTable(["Charge to fund", listing.currency], _by_fund(rows), right=[1])], [], 0.4
        ),
        Gap(3),
        Beside([Text(f"Checked {SIGNATURE}")], [Text(f"Approved {SIGNATURE}")]),
    ]


def _by_invoice(rows: list[dict[str, Any]]) -> Iterator[list[str]]:
    """An invoice of several lines is followed by its total, to be checked against the paper."""
    invoices = defaultdict(list)
    for row in rows:
        invoices[row["invoice"]].append(row)
    for number, lines in invoices.items():
        for line in lines:
            yield [number, line["order"] or "", _bought(line), *(line[name] for name in SUMS)]
        sums = ((name, _sum(lines, name)) for name in ("tax", "discount"))
        extras = " and ".join(f"{name} {amount}" for name, amount in sums if Decimal(amount))
        if extras or len(lines) > 1:
            label = f"Subtotal of invoice {number}" + (f", after {extras}" if extras else "")
            yield ["", "", label, "", "", "= " + _sum(lines, "total")]


def _bought(row: dict[str, Any]) -> str:
    stated = row["foreign"] and "({currency} {amount} at {rate})".format(**row["foreign"])
    return " ".join(filter(None, (row["description"], stated)))


def _sum(rows: list[dict[str, Any]], column: str) -> str:
    return f"{sum(Decimal(row[column]) for row in rows):f}"


def _by_fund(rows: list[dict[str, Any]]) -> list[list[str]]:
    shares = defaultdict(list)
    for share in (share for row in rows for share in row["shares"]):
        shares[share["fund"]].append(share)
    return [[fund, _sum(each, "amount")] for fund, each in shares.items()]
