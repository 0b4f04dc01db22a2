"""A loan."""

from stackroom.domain.fields import Day
from stackroom.domain.state import Table, Value


class Loan(Value):
    person: int
    charged: Day
    due: Day


# Open loans by book.
LOANS = Table("loan", int, Loan)
# The books that each person has out.
BORROWED = Table("borrowed", int, tuple[int, ...], dated=False)
