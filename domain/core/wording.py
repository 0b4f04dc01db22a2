"""Names inside messages and help, which each front end spells in its own way.

A message never writes `--date-order` or `UndoReceipt` itself. It calls `option("date_order")` or
`command("UndoReceipt")`, and gets the spelling of whichever front end is being served. Help texts
are fixed strings, so they put such names in backticks, and `spell_help` does the rest.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Wording:
    """How a Python caller sees names. The command line and the web desk override some of these."""

    def field(self, name: str) -> str:
        """A field of a command, or an option of a report."""
        return name

    def column(self, name: str) -> str:
        """A field of a record or a column of a report, in a list of what has changed."""
        return name

    def option(self, name: str, value: str | None = None) -> str:
        """A keyword of one of the methods of `Library`, perhaps with a value to give it."""
        return name if value is None else f"{name}={value!r}"

    def command(self, name: str) -> str:
        return name

    def report(self, name: str) -> str:
        return f"the report {name}"

    def verb(self, words: str) -> str:
        """Something that the program does, such as `correct` or `import books`."""
        return f"`stackroom {words}`"


_current = ContextVar("wording", default=Wording())  # noqa: B039


@contextmanager
def worded_by(wording: Wording) -> Iterator[None]:
    token = _current.set(wording)
    try:
        yield
    finally:
        _current.reset(token)


def in_use() -> Wording:
    return _current.get()


def field(name: str) -> str:
    return _current.get().field(name)


def column(name: str) -> str:
    return _current.get().column(name)


def option(name: str, value: str | None = None) -> str:
    return _current.get().option(name, value)


def command(name: str) -> str:
    return _current.get().command(name)


def report(name: str) -> str:
    return _current.get().report(name)


def verb(words: str) -> str:
    return _current.get().verb(words)


def noun_for(count: int, singular: str, plural: str = "") -> str:
    """The form of a noun that goes with a count. By default the plural adds an s."""
    return singular if count == 1 else plural or f"{singular}s"


def spell_help(text: str) -> str:
    """Spell each `CommandName`, `report NAME`, `stackroom VERB`, `--option` and `field_name`."""
    return re.sub(r"`([^`]+)`", lambda marked: _spelled(" ".join(marked[1].split())), text)


def _spelled(name: str) -> str:
    if name.startswith("report "):
        return report(name.removeprefix("report "))
    if name.startswith("stackroom "):
        return verb(name.removeprefix("stackroom "))
    if name.startswith("--"):
        return option(name[2:].replace("-", "_"))
    return command(name) if name[0].isupper() else field(name)
