"""What stands in a copy cut by date where the original has a later event."""

from stackroom.domain.core.messages import Event, Names


class Omitted(Event):
    """Keeps the positions of the events around it, by which others may refer to them."""

    name = "Omitted"
    permanent = True

    def sentence(self, names: Names) -> str:
        return f"Left out an event dated after {self.date}."
