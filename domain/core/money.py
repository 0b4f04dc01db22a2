"""Money is a whole number of minor units. Decimals appear only at the edges."""

from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import TYPE_CHECKING

from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import Value

if TYPE_CHECKING:
    from fractions import Fraction

# A program that uses the library may have lowered the precision of its own.
ARITHMETIC = Context(prec=28, rounding=ROUND_HALF_EVEN)


class Currency(Value):
    code: str
    places: int

    def minor(self, amount: Decimal, field: str = "amount") -> int:
        scaled = amount.scaleb(self.places, ARITHMETIC)
        if scaled != scaled.to_integral_value():
            raise Refusal(
                "invalid",
                f"{field} {amount:f} has more than the {self.places} decimal places of {self.code}",
                field,
            )
        return int(scaled)

    def text(self, minor: int) -> str:
        return f"{Decimal(minor).scaleb(-self.places, ARITHMETIC):f}"


def round_half_up(amount: "Decimal | Fraction") -> int:
    """Halves go away from zero, so that a credit note undoes its invoice exactly."""
    numerator, denominator = amount.as_integer_ratio()
    size = (2 * abs(numerator) + denominator) // (2 * denominator)
    return size if numerator >= 0 else -size


def apportion(amount: int, weights: Sequence[int]) -> list[int]:
    """Parts that add up to `amount`. Odd units go to the largest remainders, then to the first."""
    if amount < 0:
        return [-part for part in apportion(-amount, weights)]
    whole = sum(weights)
    parts = [amount * weight // whole for weight in weights]
    by_remainder = sorted(range(len(weights)), key=lambda at: -(amount * weights[at] % whole))
    for at in by_remainder[: amount - sum(parts)]:
        parts[at] += 1
    return parts
