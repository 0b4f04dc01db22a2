"""The ways in which a library's files can be unusable."""


class LibraryError(Exception):
    """The library is missing, damaged, too new or cannot be written."""


class Damaged(LibraryError):
    """Stored bytes are not those that were written."""


class TablesDamaged(Damaged):
    """The damage is in the projections, which a replay of the log repairs."""


class Forked(Damaged):
    """The log lacks a generation that it once had: it was cut short, rewritten or replaced."""


class Busy(LibraryError):
    """Another writer has kept the library for too long."""


class TooNew(LibraryError):
    """A later release wrote something that this one cannot read."""


class Conflict(Exception):
    """Another writer appended first: catch up and decide again."""
