"""The use of online journals. Each report is a row of its own, so undoing one restores the last."""

from stackroom.domain.core.state import Tables
from stackroom.domain.journals.usage import USAGE, UsageRecorded
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(UsageRecorded)
def recorded(event: UsageRecorded, tables: Tables) -> None:
    for year in sorted({month.year for month in event.usage.months}):
        tables.put(USAGE, (year, tables.position), event.usage)
