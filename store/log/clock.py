"""When a batch is recorded, and by whom."""

import getpass
import os
from datetime import date, datetime

from stackroom.store.log.chain import Label


def now() -> datetime:
    return datetime.now().astimezone()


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
