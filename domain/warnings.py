"""Accepting a command with whatever warnings apply."""

from stackroom.domain.messages import Event, Warned


def warned(event: Event, *warnings: str | None) -> Event | Warned:
    found = tuple(filter(None, warnings))
    return Warned(event, found) if found else event
