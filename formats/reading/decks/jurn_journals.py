"""JURN's journal cards: periodical, direct order, information and distribution."""

import re
from calendar import monthrange
from collections.abc import Generator, Iterator, Sequence
from datetime import date
from functools import cached_property

from stackroom.domain.core.filing import name_key
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.formats.reading.decks.cards import Card, DeckRun, Fields
from stackroom.formats.reading.imports.journals import next_code

PERIODICAL, DIRECT_ORDER, TITLE, REMARKS, FIRST_HOLDINGS, LAST_HOLDINGS = 1, 2, 3, 4, 5, 8
FREQUENCIES = {"W": "weekly", "B": "biweekly", "M": "monthly", "2": "bimonthly"}
FREQUENCIES |= {"Q": "quarterly", "I": "irregular"}
UNNAMED_VENDOR = "Subscription vendor"
_DISTRIBUTION = re.compile(r"  [ 01](?:[ 0-9]{3}[0-9])+ *")


def split_block(cards: Sequence[Card]) -> tuple[dict[int, Card], Sequence[Card]]:
    """A new journal's cards by their numbers, 1 to 8, and then its distribution cards."""
    numbers = [n for n in range(1, LAST_HOLDINGS + 1) if n != DIRECT_ORDER or is_direct(cards[0])]
    return dict(zip(numbers, cards, strict=False)), cards[len(numbers) :]


def is_direct(periodical: Card) -> bool:
    return periodical.at(42) != "1"


def routing(card: Card) -> Fields:
    if card.at(6, 7):
        raise card.misread(6, 7, "nothing on a distribution card")
    numbers = (card.number(first, first + 3) for first in range(9, 73, 4))
    return {"people": [str(n) for n in numbers if n], "departmental": bool(card.number(8))}


class Journals:
    def __init__(self, run: DeckRun) -> None:
        self._run = run

    def add(self, cards: Sequence[Card]) -> Iterator[Fields]:
        numbered, lists = split_block(cards)
        fields = self._periodical(cards[0], None)
        wanted = LAST_HOLDINGS - (not is_direct(cards[0]))
        if len(numbered) < wanted or any(
            _DISTRIBUTION.fullmatch(c.raw(6, 72)) for c in numbered.values()
        ):
            raise Refusal(
                "invalid",
                f"journal {cards[0].number(1, 4)} needs {wanted} cards before its distribution "
                "cards; put in all six information cards, even those with only its number",
            )
        fields |= {
            "title": numbered[TITLE].at(6, 71) or fields["short_title"],
            "notes": numbered[REMARKS].at(6, 71),
            "holdings_note": _holdings(
                "", {n: c for n, c in numbered.items() if n >= FIRST_HOLDINGS}
            ),
            "copies": max(fields["copies"], len(lists)),
        }
        JOURNALS.check_free(self._run.state, str(cards[0].number(1, 4)), self._run.date)
        fields |= yield from self._source(cards[0], _address(numbered.get(DIRECT_ORDER)))
        yield {"type": "AddJournal", "journal": str(cards[0].number(1, 4)), **fields}

    def change(self, code: str, number: int, card: Card) -> Iterator[Fields]:
        state = self._run.state
        journal = JOURNALS.find(state, code, self._run.date)
        details = journal.details
        publisher = SUPPLIERS.get(state, details.publisher).details if details.publisher else None
        if number == PERIODICAL:
            fields = self._periodical(card, journal)
            same = publisher and name_key(publisher.name) == name_key(card.at(43, 72))
            fields |= yield from self._source(
                card, publisher.address if publisher and same else None
            )
        elif number == DIRECT_ORDER:
            if publisher is None:
                raise Refusal(
                    "invalid", f"journal {code} has no distributor; change its card 1 first"
                )
            fields = {
                "publisher": (
                    yield from self._supplier(publisher.name, "publisher", _address(card))
                )
            }
        elif number < FIRST_HOLDINGS:
            fields = {"title" if number == TITLE else "notes": card.at(6, 71)}
        else:
            fields = {"holdings_note": _holdings(details.holdings_note or "", {number: card})}
        yield {"type": "ChangeJournal", "journal": code, **fields}

    def _periodical(self, card: Card, held: Journal | None) -> Fields:
        if card.at(30).upper() not in FREQUENCIES:
            raise card.misread(30, None, "a periodical card's W, B, M, 2, Q or I")
        if (month := card.number(40, 41)) > 12:
            raise card.misread(40, 41, "a month")
        fields: Fields = {
            "short_title": card.at(6, 29),
            "frequency": FREQUENCIES[card.at(30).upper()],
            "departmental": bool(card.number(33)),
            "copies": card.number(35, 37) or 1,
            "kept": bool(card.number(38)),
            "reference_only": bool(card.number(39)),
        }
        expires = held.subscription(self._run.state).expires if held else None
        if month and not (expires and expires.month == month):
            year = self._run.date.year + (month < self._run.date.month)
            fields["expires"] = date(year, month, monthrange(year, month)[1])
        return fields

    def _source(self, periodical: Card, address: str | None) -> Generator[Fields, None, Fields]:
        name = periodical.at(43, 72)
        if not is_direct(periodical):
            return {"vendor": (yield from self._supplier(name or UNNAMED_VENDOR, "vendor", None))}
        if not name and address:
            raise periodical.misread(43, 72, "the name of the distributor")
        publisher = (yield from self._supplier(name, "publisher", address)) if name else None
        return {"vendor": None, "publisher": publisher}

    @cached_property
    def _suppliers(self) -> dict[tuple[str, str], str]:
        held = SUPPLIERS.all(self._run.state)
        by_name = {(name_key(each.label), ""): each.code for each in held}
        return by_name | {
            (name_key(s.label), name_key(s.details.address or "")): s.code for s in held
        }

    def _supplier(self, name: str, kind: str, address: str | None) -> Generator[Fields, None, str]:
        key = name_key(name), name_key(address or "")
        if key not in self._suppliers:
            code = next_code(self._run.state, SUPPLIERS)
            yield {
                "type": "AddSupplier",
                "supplier": code,
                "name": name,
                "kind": kind,
                "address": address,
            }
            if not SUPPLIERS.lookup(self._run.state, code):
                raise Refusal(
                    "invalid", "the journal's cards are left out, for want of its supplier"
                )
            self._suppliers[key] = code
        return self._suppliers[key]


def _address(card: Card | None) -> str | None:
    return "\n".join(filter(None, (card.at(6, 35), card.at(36, 65)))) or None if card else None


def _holdings(held: str, cards: dict[int, Card]) -> str:
    lines = held.split("\n")
    lines += [""] * (LAST_HOLDINGS - FIRST_HOLDINGS + 1 - len(lines))
    for number, card in cards.items():
        lines[number - FIRST_HOLDINGS] = " ".join(card.at(6, 71).split())
    return "\n".join(lines)
