"""Stackroom: a research library kept as a log of events. See docs/python.md."""

from stackroom.commands.errors import UsageError
from stackroom.commands.library import Library
from stackroom.commands.listing import Listing
from stackroom.commands.outcome import Outcome
from stackroom.store.errors import LibraryError

__all__ = ["Library", "LibraryError", "Listing", "Outcome", "UsageError"]
