"""Foreign money. Each order and invoice keeps the rate at which it was entered."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day
from stackroom.domain.core.magnitudes import if_mistyped, is_far
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    warned,
)
from stackroom.domain.core.money import Currency, round_half_up
from stackroom.domain.core.state import State, Value
from stackroom.domain.library import currency
from stackroom.domain.orders.records import RATES, Foreign, in_force

# In minor units. It keeps sums far inside the 64 bits in which they are stored.
LARGEST_AMOUNT = 10**15
# Rates move slowly, so a smaller factor than for prices marks one as a likely mistake.
FAR_FOR_A_RATE = Fraction(3, 2)


CurrencyCode = Annotated[
    Code, Meta(description="The currency that the amounts are in, such as EUR.")
]
ForeignCurrency = Annotated[
    Code, Meta(description="The code of the foreign currency, such as EUR.")
]
Rate = Annotated[
    Decimal,
    Meta(description="What one unit of the foreign currency costs in the library's currency."),
]


def check_size(minor: int, field: str) -> int:
    if abs(minor) >= LARGEST_AMOUNT:
        raise Refusal("invalid", f"{field} comes to more than can be posted; check it", field)
    return minor


def negative_amount(field: str) -> Refusal:
    message = (
        f"{wording.field(field)} cannot be negative; "
        f"enter a credit note with {wording.command('RecordInvoice')}"
    )
    return Refusal("invalid", message, field)


class Exchange(Value):
    """Converts amounts in a vendor's currency to minor units of the library's."""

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
    """Convert at the rate given, or else at the one in force that day.

    `before` is the order's price. Its currency and its rate apply when there is no other.
    """
    own = currency(state)
    code = (code or (before.currency if before else own.code)).upper()
    if code == own.code:
        if rate not in (None, 1):
            raise Refusal("invalid", "a rate needs the foreign currency that it is for", "currency")
        return Exchange(stated=own, own=own)
    stated = foreign_currency(code)
    if rate is None:
        rate = in_force(state, RATES, code, day)
    if rate is None and before and before.currency == code:
        rate = before.rate
    if rate is None:
        raise Refusal(
            "invalid",
            f"no rate for {code} is in force on {day}; "
            f"give one, or set one with {wording.command('SetExchangeRate')}",
            "rate",
        )
    return Exchange(stated=stated, own=own, rate=_positive(rate))


def foreign_currency(code: str) -> Currency:
    from babel.numbers import get_currency_precision, is_currency

    if not is_currency(code):
        message = f"there is no currency {code}; give a code such as USD, EUR or JPY"
        raise Refusal("invalid", message, "currency")
    return Currency(code=code, places=get_currency_precision(code))


def _positive(rate: Decimal) -> Decimal:
    if rate <= 0:
        raise Refusal("invalid", f"rate must be more than 0, not {rate:f}", "rate")
    return rate


def far_rate(
    state: State, used: Foreign | None, day: Day, before: Foreign | None = None
) -> str | None:
    """A warning if a rate is far from the one in force, or else from that of the order."""
    if used is None:
        return None
    code, rate = used.currency, used.rate
    last = in_force(state, RATES, code, day)
    if last is None and before and before.currency == code:
        last = before.rate
    if last is None or not is_far(rate, last, FAR_FOR_A_RATE):
        return None
    return f"the rate of {rate:f} for {code} is far from the last one, {last:f}; {if_mistyped()}"


class ExchangeRateSet(Event):
    name = "SetExchangeRate"
    currency: str
    rate: Decimal

    def sentence(self, names: Names) -> str:
        return f"Set the rate for {self.currency} at {self.rate:f}."


class SetExchangeRate(Command):
    """Set the rate for orders and invoices that give none. Those already entered keep theirs."""

    example = "--currency EUR --rate 1.0835"
    currency: ForeignCurrency
    rate: Rate

    def decide(self, state: State) -> Decision:
        code = self.currency.upper()
        if code == currency(state).code:
            message = f"{code} is the library's own currency; name a foreign one"
            raise Refusal("invalid", message, "currency")
        foreign_currency(code)
        event = ExchangeRateSet(currency=code, rate=_positive(self.rate), date=self.date)
        one_unit = Foreign(currency=code, amount=Decimal(1), rate=self.rate)
        return warned(event, far_rate(state, one_unit, self.date))
