"""What borrowers have been told."""

from stackroom.domain.circulation.notices import LAST_SENT, NOTIFIED, NoticesSent
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(NoticesSent)
def sent(event: NoticesSent, tables: Tables) -> None:
    tables.put(LAST_SENT, 0, event)
    for line in event.lines:
        tables.put(NOTIFIED, line.key, event.date)
