"""The retention period, the unlinkings so far, and the statistics that outlive the links."""

from typing import Literal, TypeAlias

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Table, Value

# A reader is "active" on the day of their first loan or renewal in a year.
Measure: TypeAlias = Literal["loans", "renewals", "holds", "active-readers"]


class Retention(Value):
    days: int
    year_begins: int  # A month.

    def unlinks_before(self, today: Day) -> Day:
        return add_days(today, -self.days).replace(day=1)


class Unlinking(Value):
    """It covers the events up to the position `upto` that are dated before the day `before`."""

    number: int
    position: int
    upto: int
    before: Day


def year_of(day: Day, year_begins: int) -> Day:
    """The first day of the year for statistics in which a day falls."""
    return Day(max(day.year - (day.month < year_begins), 1), year_begins, 1)


# Each of these three has one row, under the key 0.
RETENTION = Table("retention", int, Retention)
LAST_UNLINKING = Table("unlinking.last", int, Unlinking, dated=False)
# The one under which the tables were built. If it is not the last, they must be built again.
UNLINKING_IN_FORCE = Table("unlinking.in-force", int, Unlinking, dated=False)

# By measure and day: the category of the reader in each one that was unlinked.
CATEGORIES = Table("unlinking.categories", tuple[Measure, Day], tuple[str | None, ...], dated=False)
# By each unlinking's `before`: the month that began a year when it counted the active readers.
YEARS_COUNTED = Table("unlinking.years", Day, int, dated=False)
