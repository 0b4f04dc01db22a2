"""Accepting a command with whatever warnings apply."""

from stackroom.domain.messages import Event, Warned


def warned(event: Event, *warnings: str | None) -> Event | Warned:
    return Warned(event, tuple(filter(None, warnings))) if any(warnings) else event
