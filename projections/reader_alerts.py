"""Who has asked for which e-mail alerts."""

from stackroom.domain.core.state import Tables
from stackroom.domain.people.alerts import ALERTS, AlertJoined, AlertLeft
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(AlertJoined)
def joined(event: AlertJoined, tables: Tables) -> None:
    tables.put(ALERTS, event.key, True)


@projection.on(AlertLeft)
def left(event: AlertLeft, tables: Tables) -> None:
    tables.delete(ALERTS, event.key)
