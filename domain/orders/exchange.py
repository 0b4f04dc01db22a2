"""Foreign money. Each order and invoice keeps the rate at which it was entered."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code, Day
from stackroom.domain.core.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.core.money import Currency, round_half_up
from stackroom.domain.core.state import State, Value
from stackroom.domain.library import currency
from stackroom.domain.orders.records import RATES, Foreign

# In minor units. It keeps sums far inside the 64 bits in which they are stored.
LARGEST_AMOUNT = 10**15

CurrencyCode = Annotated[Code, Meta(description="That of the amounts, such as EUR.")]
Rate = Annotated[
    Decimal, Meta(description="What one unit of that currency costs in the library's own.")
]


def check_size(minor: int, field: str) -> int:
    if abs(minor) >= LARGEST_AMOUNT:
        raise Refusal("invalid", f"{field} comes to more than can be posted; check it", field)
    return minor


class Exchange(Value):
    """From amounts as a vendor states them to the library's minor units."""

    stated: Currency
    own: Currency
    rate: Decimal = Decimal(1)

    def convert(self, amount: Decimal, field: str) -> int:
        minor = self.stated.minor(amount, field)
        if self.stated != self.own:
            minor = round_half_up(Fraction(amount) * Fraction(self.rate) * 10**self.own.places)
        return check_size(minor, field)

    def foreign(self, amount: Decimal) -> Foreign | None:
        if self.stated == self.own:
            return None
        spelled = Decimal(self.stated.text(self.stated.minor(amount)))
        return Foreign(currency=self.stated.code, amount=spelled, rate=self.rate)


def exchange_for(
    state: State, day: Day, code: str | None, rate: Decimal | None, before: Foreign | None = None
) -> Exchange:
    """At the rate given, else the one in force that day. `before` fills in what is still unsaid."""
    own = currency(state)
    code = (code or (before.currency if before else own.code)).upper()
    if code == own.code:
        if rate not in (None, 1):
            raise Refusal("invalid", "a rate needs the foreign currency that it is for", "currency")
        return Exchange(stated=own, own=own)
    stated = _foreign_currency(code)
    if rate is None:
        rate = state.as_of(day).get(RATES, code)
    if rate is None and before and before.currency == code:
        rate = before.rate
    if rate is None:
        raise Refusal(
            "invalid",
            f"no rate for {code} is in force on {day}; give one, or set one with SetExchangeRate",
            "rate",
        )
    return Exchange(stated=stated, own=own, rate=_positive(rate))


def _foreign_currency(code: str) -> Currency:
    from babel.numbers import get_currency_precision, is_currency

    if not is_currency(code):
        message = f"there is no currency {code}; give a code such as USD, EUR or JPY"
        raise Refusal("invalid", message, "currency")
    return Currency(code=code, places=get_currency_precision(code))


def _positive(rate: Decimal) -> Decimal:
    if rate <= 0:
        raise Refusal("invalid", f"rate must be more than 0, not {rate:f}", "rate")
    return rate


class ExchangeRateSet(Event):
    name = "SetExchangeRate"
    currency: str
    rate: Decimal

    def sentence(self, names: Names) -> str:
        return f"Set the rate for {self.currency} at {self.rate:f}."


class SetExchangeRate(Command):
    """Set the rate for orders and invoices that give none. Those already entered keep theirs."""

    example = "--currency EUR --rate 1.0835"
    currency: Code
    rate: Rate

    def decide(self, state: State) -> ExchangeRateSet:
        code = self.currency.upper()
        if code == currency(state).code:
            message = f"{code} is the library's own currency; name a foreign one"
            raise Refusal("invalid", message, "currency")
        _foreign_currency(code)
        not_before(self.date, state.changed(RATES, code), f"the rate for {code} was last set")
        return ExchangeRateSet(currency=code, rate=_positive(self.rate), date=self.date)
