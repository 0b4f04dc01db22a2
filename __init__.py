"""Stackroom: a research library kept as a log of events. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stackroom.commands.outcome import Outcome
    from stackroom.domain.core.errors import UsageError
    from stackroom.history.following import LoggedEvent
    from stackroom.library import Library
    from stackroom.projections.listing import Listing
    from stackroom.store.errors import LibraryError

__all__ = ["Library", "LibraryError", "Listing", "LoggedEvent", "Outcome", "UsageError"]

# Imported on first use, because the program passes through here and needs only a part of them.
_HOMES = {
    "Library": "library",
    "LibraryError": "store.errors",
    "Listing": "projections.listing",
    "LoggedEvent": "history.following",
    "Outcome": "commands.outcome",
    "UsageError": "domain.core.errors",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__():
        return [*globals(), *__all__]
