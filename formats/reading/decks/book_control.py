"""The Book Control Program's deck: cards in any order, sorted as its second step sorted them."""

import re
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from datetime import date
from functools import partial

from stackroom.commands.lines import Line
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.core.filing import natural
from stackroom.domain.core.messages import Refusal
from stackroom.formats.reading.decks.book_fields import Punched
from stackroom.formats.reading.decks.book_headings import action, heading_lines, reference_lines
from stackroom.formats.reading.decks.book_people import Roll
from stackroom.formats.reading.decks.book_requests import request_lines
from stackroom.formats.reading.decks.cards import Card, DeckRun, Fields, code_of

WHOLE_BOOK = "X"  # Stands for a multiple punch, which has no character.
NEEDED = ("1", "3", "4")
# Appendix D's number for a card that a new book has twice.
_TWICE = {"1": 4, "2": 5, "3": 6, "4": 7, "5": 10, "6": 8, "7": 9, "8": 11, "9": 12}
_SUBJECT_CODES = re.compile(r"(?:[ 0-9]{5}[A-Za-z ]|\* {5}){12}")


def lines(run: DeckRun, cards: Sequence[Card]) -> Iterator[Line]:
    asked = next(
        (n for n, card in enumerate(cards) if card.raw(75, 78).upper() == "REPT"), len(cards)
    )
    piles: defaultdict[str, list[Card]] = defaultdict(list)
    books: defaultdict[str, list[Card]] = defaultdict(list)
    for card in cards[:asked]:
        try:
            pile = _pile(card)
        except Refusal as refusal:
            yield run.refused([card], refusal.code, refusal.message)
        else:
            (books[code_of(card.at(75, 80))] if pile == "book" else piles[pile]).append(card)
    roll = Roll(run)
    yield from heading_lines(run, [card for card in piles["heading"] if action(card) != "D"])
    yield from reference_lines(run, piles["reference"])
    for accession in sorted(books, key=natural):
        yield from _Book(run, roll, accession).lines(books[accession])
    yield from heading_lines(run, [card for card in piles["heading"] if action(card) == "D"])
    yield from request_lines(run, roll, cards[asked:])


def _pile(card: Card) -> str:
    card.check()
    number = card.at(74).upper()
    if action(card) not in ("A", "C", "D", *([WHOLE_BOOK] if number not in ("S", "") else [])):
        raise card.misread(73, None, "A, C or D, or X to delete a whole book")
    if not number and card.at(75).upper() == WHOLE_BOOK:
        return "reference"
    is_worded = action(card) in "AC" and not _SUBJECT_CODES.fullmatch(card.raw(1, 72))
    if number == "S" or (number == "5" and is_worded and re.search("[A-Za-z]{2}", card.text[:72])):
        return "heading"
    if number not in _TWICE:
        raise card.misread(74, None, "a card number from 1 to 9, or S")
    if not card.at(75, 80):
        raise card.misread(75, 80, "an accession number")
    return "book"


class _Book:
    """The cards that bear one accession number."""

    def __init__(self, run: DeckRun, roll: Roll, accession: str) -> None:
        self._run, self._roll, self._accession = run, roll, accession

    def lines(self, cards: list[Card]) -> Iterator[Line]:
        run = self._run
        cards.sort(key=lambda card: (action(card), card.at(74), card.at(72)))
        new = [card for card in cards if action(card) == "A"]
        ends = [card for card in cards if action(card) == WHOLE_BOOK]
        edits = [card for card in cards if action(card) in "CD" and card.at(74) != "9"]
        loans = [card for card in cards if action(card) in "CD" and card.at(74) == "9"]
        if ends and new:  # The number passes to another book.
            yield from run.lines(ends, self._delete)
            ends = []
        if new:
            loans += yield from self._new_set(new)
        if edits:
            yield from run.lines(edits, partial(self._change, edits))
        # A return's card is the loan's own, with an R.
        loans.sort(key=lambda card: (_borrowed(card) or date.min, _is_return(card)))
        for place, card in enumerate(loans, 1):
            following = next((each for each in loans[place:] if not _is_return(each)), None)
            yield from run.lines([card], partial(self._loan, card, following))
        if ends:
            yield from run.lines(ends, self._delete)

    def _new_set(self, cards: list[Card]) -> Generator[Line, None, list[Card]]:
        """Returns its charge-out card, if it has one and the book was added."""
        run, kept = self._run, dict[tuple[str, str], Card]()
        if held := BOOKS.lookup(run.state, self._accession):
            message = f"ERROR-1: there is already a {BOOKS.describe(held)}; punch C to change it"
            yield run.refused(cards, "duplicate", message)
            return []
        for card in sorted(cards, key=lambda card: card.line):
            number = card.at(74)
            entry = card.at(72) or "1" if number in "67" else ""
            if entry > "3" or kept.setdefault((number, entry), card) is not card:
                what = f"book {self._accession} has one card {number} too many"
                yield run.refused([card], "duplicate", f"ERROR-{_TWICE[number]}: {what}; remove it")
        if whole := [card for _, card in sorted(kept.items())]:
            yield from run.lines(whole, partial(self._add, whole))
        is_in = BOOKS.lookup(run.state, self._accession)
        return [card for card in whole if card.at(74) == "9" and is_in]

    def _held(self) -> Book:
        if book := BOOKS.lookup(self._run.state, self._accession):
            return book
        message = f"ERROR-14: there is no book {self._accession}; check the number, or add it"
        raise Refusal("unknown-record", message)

    def _add(self, cards: list[Card]) -> Iterator[Fields]:
        if lacking := sorted(set(NEEDED) - {card.at(74) for card in cards}):
            raise Refusal(
                "invalid",
                f"ERROR-30: the new book {self._accession} lacks card {' and '.join(lacking)}; "
                "it needs cards 1, 3 and 4",
            )
        yield from self._command("AddBook", None, [each for each in cards if each.at(74) != "9"])

    def _change(self, cards: list[Card]) -> Iterator[Fields]:
        yield from self._command("ChangeBook", self._held(), cards)

    def _command(self, name: str, held: Book | None, cards: list[Card]) -> Iterator[Fields]:
        punched = Punched(self._run.state, held)
        for card in cards:
            (punched.delete if action(card) == "D" else punched.punch)(card)
        fields = punched.fields()
        if requester := fields.get("requester"):
            fields["requester"] = yield from self._roll.found_or_added(requester, self._run.date)
        yield {"type": name, "accession": self._accession, **fields}

    def _loan(self, card: Card, following: Card | None) -> Iterator[Fields]:
        accession = self._held().code
        if card.at(1).upper() not in ("", "R"):
            raise card.misread(1, None, "R or nothing")
        if _is_return(card):
            day = following and _borrowed(following)  # It was back by the next loan.
            yield {"type": "DischargeBook", "accession": accession, "date": day}
            return
        if not card.at(7, 24):
            raise card.misread(7, 24, "the borrower's name")
        day = card.day(31) if card.at(31, 36) else self._run.date
        added = min(day, self._run.date)
        person = yield from self._roll.found_or_added(card.at(7, 24), added, card.at(25, 30))
        yield {"type": "ChargeBook", "accession": accession, "person": person, "date": day}

    def _delete(self) -> Iterator[Fields]:
        yield {"type": "DeleteBook", "accession": self._held().code}


def _is_return(card: Card) -> bool:
    return action(card) == "D" or card.at(1).upper() == "R"


def _borrowed(card: Card) -> date | None:
    try:
        return card.day(31)
    except Refusal:
        return None
