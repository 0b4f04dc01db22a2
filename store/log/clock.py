"""When a batch is recorded, and by whom."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime, tzinfo

from stackroom.store.log.chain import Label

_zone: ContextVar[str | None] = ContextVar("zone", default=None)


@contextmanager
def in_zone(name: str | None) -> Iterator[None]:
    """Tell the time in a library's time zone, or with None in the computer's."""
    token = _zone.set(name)
    try:
        yield
    finally:
        _zone.reset(token)


def now() -> datetime:
    return datetime.now(UTC).astimezone(_rules_of(_zone.get()))


def _rules_of(name: str | None) -> tzinfo | None:
    if name is None:
        return None
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):  # This computer's list of zones is older.
        return None


def computers_zone() -> str | None:
    """The name of this computer's time zone, if it has one such as Europe/Paris."""
    setting = os.environ.get("TZ") or os.path.realpath("/etc/localtime")
    name = setting.removeprefix(":").rpartition("zoneinfo/")[2]
    return name if _rules_of(name) else None


def today() -> date:
    return now().date()


def label(operator: str | None, source: str) -> Label:
    operator = operator or os.environ.get("STACKROOM_OPERATOR") or _login()
    return Label(now().isoformat(timespec="seconds"), printable(operator), printable(source))


def printable(text: str) -> str:
    """Replace unprintable characters, which file and login names can contain."""
    return "".join(each if each.isprintable() or each == "\xa0" else "\ufffd" for each in text)


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return f"user {os.getuid()}"
