"""JURN's decks: the initial load, the nine update procedures and the master control card."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from msgspec.structs import replace

from stackroom.commands.lines import Line
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import name_key
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.registers import new_serial
from stackroom.domain.journals.records import DISTRIBUTIONS, JOURNALS
from stackroom.domain.people.records import PEOPLE
from stackroom.formats.reading.decks.cards import Card, DeckRun, Fields
from stackroom.formats.reading.decks.jurn_journals import (
    LAST_HOLDINGS,
    Journals,
    routing,
    split_block,
)
from stackroom.formats.reading.decks.result import ReportRequest

ADD_PERSON, DELETE_PERSON, ADD_JOURNAL, DELETE_JOURNAL, CHANGE_JOURNAL = 1, 2, 3, 4, 5
LISTS = 900  # A distribution card's number is this and its copy.
MOST_LISTS = 50
_MONTHS_AHEAD = 2  # JURN lists a renewal this long before it is due.
_LIST_VERBS = ("ChangeDistribution", "AddDistribution", "DeleteDistribution")
_OPTIONAL_REPORTS = {
    1: [ReportRequest("journals", {"only": only}) for only in ("circulating", "reference-only")],
    2: [ReportRequest("journals-by-person")],
}

_CONTROL = re.compile(r"([12])([ 0-9]{3}[0-9])(0[1-5])([ 0-9]{3})([ 0-9]{4}) *")
_SPACED_CONTROL = re.compile(
    r"([12]) +([0-9]{1,4}) +(0?[1-5])(?: +([0-9]{1,3}))?(?: +([0-9]{1,4}))? *"
)
_MASTER = re.compile(r"[ 0][ 01][ 0][ 012][ 0][ 01](?:[ 0][1-9]|1[012])")
_PERSONNEL = re.compile(r"[ 0-9]{3}[0-9] {6}\S.{17} +")


@dataclass
class Procedure:
    """An update control card with the cards that follow it. A load has no control cards."""

    operation: int
    index: int
    control: list[Card] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    card_number: int = 0
    variant: int = 0

    @property
    def all(self) -> list[Card]:
        return self.control + self.cards


def lines(run: DeckRun, cards: Sequence[Card]) -> Iterator[Line]:
    is_update = False
    if cards and _MASTER.match(cards[0].text) and not _is_periodical(cards[0]):
        master, *cards = cards
        is_update = master.at(1, 2).lstrip("0") == "1"
        if not is_update:
            run.requests += _reports(master, run.date)
    procedures = _procedures(cards, is_update)
    replaced = _corrections(run, procedures)
    journals = Journals(run)
    for each in procedures:
        if not each.operation:
            message = "this card is out of sequence; put its update control card before it"
            yield run.refused(each.cards, "invalid", message)
        elif each.operation == ADD_JOURNAL:
            yield from _new_journal(run, journals, each)
        elif old := replaced.get(id(each)):
            yield from run.lines(each.all + old.all, partial(_person, each, old))
        elif not any(each is old for old in replaced.values()):
            yield from run.lines(each.all, partial(_commands, run, journals, each))


def _reports(master: Card, day: Day) -> list[ReportRequest]:
    """As of the deck's date. The month of the run picks the renewals: those due two months on."""
    # The card gives no year, so its month is the one nearest to the deck's date.
    months_on = (int(master.at(7, 8)) - day.month + 5) % 12 - 5
    if months_on >= -_MONTHS_AHEAD:
        renewals = ReportRequest("renewals", {"months": _MONTHS_AHEAD + months_on}, day)
    else:
        renewals = ReportRequest("renewals", as_of=add_months(day, months_on))
    others = [*_OPTIONAL_REPORTS.get(master.number(4), [])]
    others += [ReportRequest("holdings")] if master.number(6) else []
    slips = ReportRequest("routing-slips", as_of=day)
    return [slips, renewals, *(replace(each, as_of=day) for each in others)]


def _is_periodical(card: Card) -> bool:
    return bool(re.fullmatch(r"[WBM2QI]  [ 01][ 0-9]{9}", card.raw(30, 42).upper()))


def _index(card: Card) -> int | None:
    return int(card.at(1, 4)) if re.fullmatch("[0-9]+", card.at(1, 4)) else None


def _procedures(cards: Sequence[Card], is_update: bool) -> list[Procedure]:
    found: list[Procedure] = []
    for card in cards:
        text = card.raw(1, 72)
        if control := _CONTROL.fullmatch(text) or _SPACED_CONTROL.fullmatch(text):
            numbers = [int((part or "").replace(" ", "") or 0) for part in control.groups()]
            found.append(Procedure(numbers[2], numbers[1], [card], [], *numbers[3:]))
        elif found and _continues(found[-1], card):
            found[-1].cards.append(card)
        elif is_update:
            found.append(Procedure(0, _index(card) or 0, cards=[card]))
        elif card.text.strip() != "9999":  # Higher than any payroll number, it ends the people.
            is_person = _PERSONNEL.fullmatch(text)
            found.append(
                Procedure(ADD_PERSON if is_person else ADD_JOURNAL, _index(card) or 0, cards=[card])
            )
    return found


def _continues(procedure: Procedure, card: Card) -> bool:
    cards = procedure.cards
    if not cards:
        deletes_list = procedure.card_number > LISTS and procedure.variant == 2
        return procedure.operation not in (DELETE_PERSON, DELETE_JOURNAL) and not deletes_list
    is_block = procedure.operation in (0, ADD_JOURNAL)
    return is_block and _index(card) == _index(cards[0]) and cards[-1].at(5) != "1"


def _corrections(run: DeckRun, procedures: Sequence[Procedure]) -> dict[int, Procedure]:
    """Procedure 3 adds a person afresh and deletes them as they were. Here that is one change."""
    deletions = {p.index: p for p in procedures if p.operation == DELETE_PERSON}
    additions = [p for p in procedures if p.operation == ADD_PERSON and p.cards and p.control]
    held = {n: person for n in deletions if (person := PEOPLE.lookup(run.state, str(n)))}
    pairs = {id(p): deletions[p.index] for p in additions if held.pop(p.index, None)}
    by_name = {name_key(person.name): deletions[n] for n, person in held.items()}
    for each in additions:
        if id(each) not in pairs and (old := by_name.pop(name_key(each.cards[0].at(11, 24)), None)):
            pairs[id(each)] = old
    return pairs


def _data_card(procedure: Procedure) -> Card:
    if not procedure.cards:
        raise Refusal("invalid", "this update control card needs its data card after it")
    card = procedure.cards[0]
    if card.number(1, 4) != procedure.index or not procedure.index:
        number = f"{procedure.index}, as its control card does" if procedure.control else "a number"
        raise card.misread(1, 4, number)
    return card


def _person(procedure: Procedure, old: Procedure | None = None) -> Iterator[Fields]:
    card, number = _data_card(procedure), str(procedure.index)
    if card.at(5, 10):
        raise card.misread(5, 10, "nothing on a personnel card")
    fields = {"name": card.at(11, 24), "location": card.at(25, 28)}
    if old:
        yield {"type": "ChangePerson", "person": str(old.index), "new_person": number, **fields}
    else:
        yield {"type": "AddPerson", "person": number, **fields}


def _commands(run: DeckRun, journals: Journals, procedure: Procedure) -> Iterator[Fields]:
    code, number = str(procedure.index), procedure.card_number
    if procedure.operation == ADD_PERSON:
        yield from _person(procedure)
    elif procedure.operation == DELETE_PERSON:
        yield {"type": "DeletePerson", "person": code}
    elif procedure.operation == DELETE_JOURNAL:
        yield from _delete_journal(run, code)
    elif 1 <= number <= LAST_HOLDINGS:
        yield from journals.change(code, number, _data_card(procedure))
    elif LISTS < number <= LISTS + MOST_LISTS and procedure.variant < len(_LIST_VERBS):
        verb, copy = _LIST_VERBS[procedure.variant], number - LISTS
        fields = {} if verb == "DeleteDistribution" else routing(_data_card(procedure))
        if (
            verb == "AddDistribution"
            and JOURNALS.find(run.state, code, run.date).details.copies < copy
        ):
            yield {"type": "ChangeJournal", "journal": code, "copies": copy}
        yield {"type": verb, "journal": code, "copy": copy, **fields}
    else:
        message = "a change needs the card number 001 to 008, or 901 to 950 and then 0, 1 or 2"
        raise Refusal("invalid", message)


def _delete_journal(run: DeckRun, code: str) -> Iterator[Fields]:
    journal = JOURNALS.find(run.state, code, run.date)
    for (_, copy), _ in run.state.scan(DISTRIBUTIONS, journal.serial):
        yield {"type": "DeleteDistribution", "journal": code, "copy": copy}
    yield {"type": "DeleteJournal", "journal": code}


def _new_journal(run: DeckRun, journals: Journals, procedure: Procedure) -> Iterator[Line]:
    def add() -> Iterator[Fields]:
        _data_card(procedure)
        yield from journals.add(procedure.cards)

    code, serial = str(procedure.index), new_serial(run.state)
    yield from run.lines(procedure.all, add)
    added = JOURNALS.lookup(run.state, code)
    if added is None or added.serial < serial:
        return
    for copy, card in enumerate(split_block(procedure.cards)[1], 1):
        if card.raw(6, 72).strip("0 "):
            # As the procedure that adds one list, so that if it is rejected it can go in alone.
            control = Card(card.line, f"2{procedure.index:04}05{LISTS + copy}0001")
            alone = Procedure(CHANGE_JOURNAL, procedure.index, [control], [card], LISTS + copy, 1)
            yield from run.lines(alone.all, partial(_commands, run, journals, alone))
