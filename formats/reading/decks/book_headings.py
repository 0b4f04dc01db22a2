"""The Book Control Program's subject, series and cross-reference cards."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from stackroom.commands.lines import Line
from stackroom.domain.books.finding import heading_named
from stackroom.domain.books.records import CROSS_REFERENCES, SERIES, SUBJECTS
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.formats.reading.decks.cards import Card, DeckRun, Fields, code_of

VERBS = {"A": "Add", "C": "Change", "D": "Delete"}
_POINTING = re.compile(r"(?:SEE( ALSO)?[ -]+)?(.*)", re.IGNORECASE)


def action(card: Card) -> str:
    return card.at(73).upper()


def heading_lines(run: DeckRun, cards: Sequence[Card]) -> Iterator[Line]:
    added: set[tuple[str, str]] = set()
    for card in sorted(cards, key=action):
        yield from run.lines([card], partial(_heading, run.state, card, added))


def _heading(state: State, card: Card, added: set[tuple[str, str]]) -> Iterator[Fields]:
    code, heading = code_of(card.at(75, 80)), card.at(1, 72)
    if not code:
        raise card.misread(75, 80, "a code")
    register = SUBJECTS if card.at(1) else SERIES
    if not heading and SUBJECTS.lookup(state, code):
        if SERIES.lookup(state, code):
            raise Refusal("invalid", f"{code} is a subject and a series; punch the heading too")
        register = SUBJECTS
    what, held = f"{register.kind} {code}", register.lookup(state, code)
    if action(card) == "A":
        if (register.kind, code) in added:
            raise Refusal("duplicate", f"ERROR-75: the new {what} is in the deck twice; remove one")
        if held:
            message = (
                f"ERROR-65: there is already a {register.describe(held)}; punch C to change it"
            )
            raise Refusal("duplicate", message)
        added.add((register.kind, code))
    elif not held:
        raise Refusal("unknown-record", f"ERROR-70: there is no {what}; punch A to add it")
    fields = {} if action(card) == "D" else {"heading": heading}
    yield {"type": VERBS[action(card)] + register.kind, register.kind: code, **fields}


def reference_lines(run: DeckRun, cards: Sequence[Card]) -> Iterator[Line]:
    """A reference is a pair of cards with one code: 1 has the term, and 2 the subject."""
    pairs: defaultdict[tuple[str, str], dict[str, Card]] = defaultdict(dict)
    for card in cards:
        code = code_of(card.at(76, 79))
        if card.at(80) not in ("1", "2") or not code:
            yield run.refused(
                [card], "invalid", card.misread(76, 80, "a code, then 1 or 2").message
            )
        elif pairs[action(card), code].setdefault(card.at(80), card) is not card:
            message = (
                f"ERROR-90: this card of cross-reference {code} is in the deck twice; remove one"
            )
            yield run.refused([card], "duplicate", message)
    for (verb, code), pair in sorted(pairs.items()):
        yield from run.lines([*pair.values()], partial(_reference, run.state, verb, code, pair))


def _reference(state: State, verb: str, code: str, pair: dict[str, Card]) -> Iterator[Fields]:
    held = CROSS_REFERENCES.lookup(state, code)
    if verb == "A" and held:
        message = (
            f"ERROR-80: there is already a {CROSS_REFERENCES.describe(held)}; punch C to change it"
        )
        raise Refusal("duplicate", message)
    if verb != "A" and not held:
        message = f"ERROR-85: there is no cross-reference {code}; punch A to add it"
        raise Refusal("unknown-record", message)
    if verb == "A" and len(pair) < 2:
        message = f"cross-reference {code} needs two cards, with 1 and 2 in column 80"
        raise Refusal("invalid", message)
    fields: Fields = {"type": f"{VERBS[verb]}CrossReference", "cross_reference": code}
    texts = {} if verb == "D" else {number: card.at(1, 72) for number, card in pair.items()}
    if texts.get("1"):
        fields["heading"] = texts["1"]
    if texts.get("2") and (found := _POINTING.fullmatch(texts["2"])):
        subject = heading_named(state, SUBJECTS, found[2]) or SUBJECTS.lookup(
            state, code_of(found[2])
        )
        if subject is None:
            message = f"ERROR-40: there is no subject {found[2]} to refer to; check it, or add it"
            raise Refusal("unknown-record", message)
        fields |= {"subject": subject.code, "kind": "see-also" if found[1] else "see"}
    yield fields
