"""What a caller can get wrong, short of a refused command."""

from collections.abc import Callable, Iterable


class UsageError(Exception):
    """An option, a name or a file cannot be used as given. Nothing was changed."""


def nearest(name: str, known: Iterable[str], spell: Callable[[str], str] = str) -> str:
    """A suggestion to append to a message, or nothing."""
    import difflib

    typed, by_folded = name[:100].casefold(), {each.casefold(): each for each in known}
    # A name that merely contains what was typed may mean the opposite, as UndoCharge does.
    longer = [each for each in by_folded if len(typed) > 2 and each.startswith(typed)]
    close = sorted(longer, key=len)[:3] or difflib.get_close_matches(typed, by_folded, n=1)
    choices = " or ".join(spell(by_folded[each]) for each in close)
    return f"; did you mean {choices}?" if close else ""


def quoted(value: object) -> str:
    """A value as it may be quoted in a message: short, and with nothing a terminal would obey."""
    text = repr(value) if isinstance(value, str | list | dict) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
