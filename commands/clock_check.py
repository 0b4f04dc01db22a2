"""Noticing a wrong clock, by comparing it with the time of the last generation."""

from datetime import datetime, timedelta

from stackroom.domain.core import wording
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation

# Computers that share a library differ by a little, and a library may close for a summer.
MOST_BEHIND, MOST_AHEAD = timedelta(minutes=10), timedelta(days=90)


def clock_warning(last: Generation) -> str | None:
    """Never a refusal: only a person can tell which of the two times is wrong."""
    now = clock.now()
    then = datetime.fromisoformat(last.label.recorded).astimezone(now.tzinfo)
    if -MOST_BEHIND <= now - then <= MOST_AHEAD:
        return None
    says = f"this computer's clock says {now:%Y-%m-%d %H:%M}"
    recorded = f"generation {last.number} was recorded, at {then:%Y-%m-%d %H:%M}"
    if now < then:
        return (
            f"{says}, which is before {recorded}. If the clock is wrong, set it. If it was wrong "
            f"then, {wording.verb('verify')} lists the entries dated after today, and "
            f"{wording.verb('undo')} takes them back"
        )
    return (
        f"{says}, which is {(now - then).days:,} days after {recorded}. If the clock is wrong, "
        f"set it, and take back anything entered under it with {wording.verb('undo')}"
    )
