"""What a caller can get wrong, short of a refused command."""

from collections.abc import Callable, Iterable


class UsageError(Exception):
    """An option, a name or a file cannot be used as given. Nothing was changed."""


def nearest(name: str, known: Iterable[str], spell: Callable[[str], str] = str) -> str:
    """A suggestion to append to a message, or nothing."""
    import difflib

    by_folded = {each.casefold(): each for each in known}
    close = difflib.get_close_matches(name[:100].casefold(), by_folded, n=1)
    return f"; did you mean {spell(by_folded[close[0]])}?" if close else ""


def quoted(value: object) -> str:
    """A value as it may be quoted in a message: short, and with nothing a terminal would obey."""
    text = repr(value) if isinstance(value, str | list | dict) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
