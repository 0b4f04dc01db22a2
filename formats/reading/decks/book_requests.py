"""The report request deck: a REPTNO card, then the names and subjects for reports 24, 25 and 27."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from stackroom.commands.lines import Line
from stackroom.domain.books.records import SUBJECTS
from stackroom.domain.core.messages import Refusal
from stackroom.formats.reading.decks.book_people import Roll
from stackroom.formats.reading.decks.cards import Card, DeckRun, code_of
from stackroom.formats.reading.decks.result import ReportRequest

REPORTS = 29
_OPTIONS = {24: "people", 25: "people", 27: "subjects"}


def request_lines(run: DeckRun, roll: Roll, cards: Sequence[Card]) -> Iterator[Line]:
    """Yields only refusals. The reports that are asked for are added to `run.requests`."""
    asked: dict[int, Card] = {}
    chosen: defaultdict[int, list[str]] = defaultdict(list)
    tried: set[int] = set()
    for card in cards:
        try:
            card.check()
            if card.at(75, 80).upper() == "REPTNO":
                if card.raw(1, 74).strip("* ") or card.at(REPORTS + 1, 74):
                    raise card.misread(1, 74, f"only asterisks, up to column {REPORTS}")
                asked |= {number: card for number in range(1, REPORTS + 1) if card.at(number)}
                continue
            number = _report_of(card)
            tried.add(number)
            if number not in asked:
                message = (
                    f"this card is for report {number}; ask for that on a REPTNO card above it"
                )
                raise Refusal("invalid", message)
            chosen[number].append(_choice(run, roll, number, card))
        except Refusal as refusal:
            # With the card that asks for its report, so that the rejects can be run again.
            heading = "".join("*" if n in tried & asked.keys() else " " for n in range(1, 75))
            again = [Card(card.line, f"{heading}REPTNO"), card] if heading.strip() else [card]
            yield run.refused(again, refusal.code, refusal.message)
    for number, card in sorted(asked.items()):
        if number not in _OPTIONS:
            run.requests.append(ReportRequest(f"book-{number:02}"))
        elif chosen[number]:
            options = {_OPTIONS[number]: list(dict.fromkeys(chosen[number]))}
            run.requests.append(ReportRequest(f"book-{number}", options))
        elif number not in tried:
            message = f"report {number} needs a card for each of its {_OPTIONS[number]}"
            yield run.refused([card], "invalid", message)


def _report_of(card: Card) -> int:
    if card.at(74) == "9":
        return 25
    if card.at(75, 80).upper() not in ("REPT24", "REPT27"):
        raise card.misread(75, 80, "REPT24 or REPT27; update cards go before the REPTNO card")
    return card.number(79, 80)


def _choice(run: DeckRun, roll: Roll, report: int, card: Card) -> str:
    if report != 27:
        return roll.known(card.at(1, 18) if report == 24 else card.at(7, 24))
    if not SUBJECTS.lookup(run.state, code := code_of(card.at(1, 6))):
        raise Refusal("unknown-record", f"ERROR-40: there is no subject {code}; check the code")
    return code
