"""What an INVOIC message says, checked against its own counts and totals."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from stackroom.formats.reading.edifact.interchange import EdifactSegment, damaged
from stackroom.formats.reading.input_file import Unreadable

_NUMBER = re.compile(r"-?([0-9]{1,15}([.,][0-9]{0,10})?|[.,][0-9]{1,10})")
# A description is cut into pieces of this length, and a space at the cut is dropped.
_PIECE = 35
# The qualifiers of amounts (MOA). Vendors differ in which one states the total.
_TOTALS, _TAXES = ("86", "9", "77", "129", "79"), ("176", "124")
_LINE_AMOUNT, _LINES_TOTAL, _EXTRAS = "203", "79", ("8", "23", "204")
_CREDIT_NOTE, _CANCELLATION = "381", "1"
_ZERO = Decimal(0)


class Item(NamedTuple):
    """One line of an invoice."""

    amount: Decimal
    quantity: Decimal
    title: str
    isbns: list[str]
    issns: list[str]
    references: dict[str, str]  # By qualifier, such as LI for the library's order line.
    period: str  # For a subscription.


class Invoice(NamedTuple):
    number: str
    supplier_names: list[str]
    currency: str
    items: list[Item]
    tax: Decimal
    charges: Decimal
    allowances: Decimal
    total: Decimal
    is_credit: bool


def read_invoice(message: Sequence[EdifactSegment]) -> Invoice:
    if (kind := message[0].part(1)) != "INVOIC":
        raise Unreadable(
            f"this EDIFACT file holds {kind} messages; only invoices (INVOIC) are read"
        )
    heading, lines, summary = _sections(message)
    document = next(_tagged(heading, "BGM"), None)
    if document is None or not (number := document.part(1)):
        raise damaged(f"message {message[0].part(0)} has no invoice number (BGM)")
    if document.part(2) == _CANCELLATION:
        raise Unreadable(f"this file cancels invoice {number}; if that was entered, undo it")
    if not lines:
        raise damaged(f"invoice {number} has no lines")
    items = [_item(line, f"line {at} of invoice {number}") for at, line in enumerate(lines, 1)]
    _check_counts(number, summary, items)
    total = _first_amount(summary, _TOTALS)
    if total is None:
        raise damaged(f"invoice {number} states no total")
    tax, charges, allowances = _extras(number, [*heading, *summary], lines, items, total)
    return Invoice(
        number=number,
        supplier_names=list(_supplier_names(heading)),
        currency=next((each.part(0, 1) for each in _tagged(heading, "CUX")), ""),
        items=items,
        tax=tax,
        charges=charges,
        allowances=allowances,
        total=total,
        is_credit=document.part(0) == _CREDIT_NOTE,
    )


def _sections(
    message: Sequence[EdifactSegment],
) -> tuple[list[EdifactSegment], list[list[EdifactSegment]], list[EdifactSegment]]:
    heading: list[EdifactSegment] = []
    lines: list[list[EdifactSegment]] = []
    summary: list[EdifactSegment] = []
    for segment in message:
        if summary or segment.tag == "UNS":
            summary.append(segment)
        elif segment.tag == "LIN":
            lines.append([segment])
        else:
            (lines[-1] if lines else heading).append(segment)
    return heading, lines, summary


def _tagged(
    segments: Iterable[EdifactSegment], tag: str, *qualifiers: str
) -> Iterator[EdifactSegment]:
    return (x for x in segments if x.tag == tag and (not qualifiers or x.part(0) in qualifiers))


def _number(segment: EdifactSegment) -> Decimal:
    text = segment.part(0, 1)
    if not _NUMBER.fullmatch(text):
        raise damaged(f"a {segment.tag} segment has {text[:40]!r} where a number should be")
    return Decimal(text.replace(",", "."))


def _first_amount(segments: Sequence[EdifactSegment], qualifiers: Sequence[str]) -> Decimal | None:
    found = (each for code in qualifiers for each in _tagged(segments, "MOA", code))
    return next(map(_number, found), None)


def _supplier_names(heading: Sequence[EdifactSegment]) -> Iterator[str]:
    for party in _tagged(heading, "NAD", "SU", "SR", "SE", "II"):
        yield from filter(None, (party.part(1), party.part(3)))


def _item(line: Sequence[EdifactSegment], name: str) -> Item:
    amount = _first_amount(line, [_LINE_AMOUNT])
    if amount is None:
        raise damaged(f"{name} has no amount (MOA+203)")
    numbers = [(line[0].part(2), line[0].part(2, 1))]
    for segment in _tagged(line, "PIA"):
        numbers += (
            (segment.part(at), segment.part(at, 1)) for at in range(1, len(segment.elements))
        )
    days = (each.part(0, 1) for code in ("194", "206") for each in _tagged(line, "DTM", code))
    return Item(
        amount=amount,
        quantity=next(map(_number, _tagged(line, "QTY", "47")), Decimal(1)),
        title=_title(line),
        isbns=[number for number, kind in numbers if number and kind in ("EN", "IB")],
        issns=[number for number, kind in numbers if number and kind == "IS"],
        references={each.part(0): each.part(0, 1) for each in _tagged(line, "RFF")},
        period=" to ".join(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", day) for day in days),
    )


def _title(line: Sequence[EdifactSegment]) -> str:
    described = (x for x in _tagged(line, "IMD") if x.part(1) in ("050", "BTI", "JTI"))
    pieces = (piece for each in described for parts in each.elements[2:3] for piece in parts[3:5])
    return " ".join("".join(piece.ljust(_PIECE) for piece in pieces).split())


def _check_counts(number: str, summary: Sequence[EdifactSegment], items: Sequence[Item]) -> None:
    counts = {"1": ("copies", sum(item.quantity for item in items)), "2": ("lines", len(items))}
    for segment in _tagged(summary, "CNT", *counts):
        things, found = counts[segment.part(0)]
        if (stated := _number(segment)) != found:
            raise damaged(f"invoice {number} should have {stated} {things} (CNT), but has {found}")


def _extras(
    number: str,
    outside: Sequence[EdifactSegment],
    lines: Sequence[Sequence[EdifactSegment]],
    items: Sequence[Item],
    total: Decimal,
) -> tuple[Decimal, Decimal, Decimal]:
    """The tax, charges and allowances that are not in the lines already, as the total shows."""
    goods = sum(item.amount for item in items)
    if (stated := _first_amount(outside, [_LINES_TOTAL])) not in (None, goods):
        raise damaged(f"the lines of invoice {number} come to {goods}, but it states {stated}")
    taxes = (
        [_first_amount(outside, _TAXES[:1]) or _ZERO],
        map(_number, _tagged(outside, "MOA", _TAXES[1])),
        (_first_amount(line, _TAXES) or _ZERO for line in lines),
    )
    tax = next(filter(None, (sum(each, _ZERO) for each in taxes)), _ZERO)
    extras, kind = {"A": _ZERO, "C": _ZERO}, ""
    for segment in outside:
        if segment.tag == "ALC":
            kind = segment.part(0)
        elif segment.tag == "MOA" and segment.part(0) in _EXTRAS and kind in extras:
            extras[kind] += abs(_number(segment))
            kind = ""
    for charges, allowances in ((_ZERO, _ZERO), (extras["C"], extras["A"])):
        for added in (_ZERO, tax):
            if goods + added + charges - allowances == total:
                return added, charges, allowances
    raise damaged(
        f"invoice {number} has a total of {total}, but its lines come to {goods}, "
        "and its tax and charges do not explain the difference"
    )
