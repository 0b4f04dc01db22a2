"""Who is blocked from borrowing."""

from stackroom.domain.circulation.blocks import BLOCKS, Block, PersonBlocked, PersonUnblocked
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(PersonBlocked)
def blocked(event: PersonBlocked, tables: Tables) -> None:
    block = Block(since=event.date, reason=event.reason, until=event.until)
    tables.put(BLOCKS, event.person, block)


@projection.on(PersonUnblocked)
def unblocked(event: PersonUnblocked, tables: Tables) -> None:
    tables.delete(BLOCKS, event.person)
