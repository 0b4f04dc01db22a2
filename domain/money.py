"""Money is a whole number of minor units. Decimals appear only at the edges."""

from decimal import ROUND_HALF_UP, Decimal

from stackroom.domain.messages import Refusal
from stackroom.domain.state import Value


class Currency(Value):
    code: str
    places: int

    def minor(self, amount: Decimal, field: str = "amount") -> int:
        scaled = amount.scaleb(self.places)
        if scaled != scaled.to_integral_value():
            raise Refusal(
                "invalid",
                f"{field} {amount:f} has more than the {self.places} decimal places of {self.code}",
                field,
            )
        return int(scaled)

    def text(self, minor: int) -> str:
        return f"{Decimal(minor).scaleb(-self.places):f}"


def round_half_up(amount: Decimal) -> int:
    return int(amount.to_integral_value(ROUND_HALF_UP))
