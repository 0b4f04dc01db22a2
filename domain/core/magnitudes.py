"""Noticing an amount that is so far from the expected one that it was probably mistyped."""

from decimal import Decimal
from fractions import Fraction

from stackroom.domain.core import wording
from stackroom.domain.core.money import Currency

# A misplaced decimal point makes a factor of ten. Half of that still catches it when the true
# amount differs somewhat from the expected one, as 425 typed for 42.50 does from 45.00.
FAR = Fraction(5)


def is_far(value: int | Decimal, expected: int | Decimal, factor: Fraction = FAR) -> bool:
    """Whether one is at least `factor` times the other. Zero means free, and is never far."""
    smaller, larger = sorted((Fraction(value), Fraction(expected)))
    return smaller > 0 and larger >= smaller * factor


def if_mistyped() -> str:
    return f"if it was mistyped, use {wording.verb('correct')}"


def far_amount(
    currency: Currency, noun: str, amount: int | None, expected: int | None, source: str
) -> str | None:
    """A warning such as "the cost of 450.00 is far above the order's price, 45.00", or None."""
    if amount is None or expected is None or not is_far(amount, expected):
        return None
    side = "above" if amount > expected else "below"
    return (
        f"the {noun} of {currency.text(amount)} is far {side} {source}, "
        f"{currency.text(expected)}; {if_mistyped()}"
    )
