"""The four circulation commands, decoded and type-checked for the baselines."""

import datetime

import msgspec

LOAN = datetime.timedelta(28)


class Card(msgspec.Struct, tag=True, forbid_unknown_fields=True):
    date: datetime.date


class AddPerson(Card):
    person: str
    name: str


class AddBook(Card):
    accession: str
    author: str
    title: str
    call_number: str


class ChargeBook(Card):
    accession: str
    person: str


class DischargeBook(Card):
    accession: str


decode = msgspec.json.Decoder(AddPerson | AddBook | ChargeBook | DischargeBook).decode


def require(rule: object, card: Card) -> None:
    if not rule:
        raise SystemExit(f"refused: {card}")
