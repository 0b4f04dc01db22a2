"""A backup of what is kept beside the log: the settings and the staff accounts.

It has the accounts' password hashes, so it is a file apart from the ordinary backup. It never has
a mail password, a client's secret or the signing key.
"""

from pathlib import Path
from typing import Any, Literal

import msgspec
from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.services.accounts import Account, Accounts
from stackroom.services.mail.account import MailSettings
from stackroom.services.settings import Settings


class _Saved(msgspec.Struct):
    stackroom_settings: Literal[1]
    settings: dict[str, dict[str, Any]]
    accounts: list[Account]


def back_up_settings(folder: Path) -> bytes:
    saved = _Saved(1, Settings(folder).sections(), Accounts(folder).all())
    return msgspec.json.format(msgspec.json.encode(saved))


def restore_settings(folder: Path, file: bytes) -> int:
    """Take the file's settings, and the accounts whose names are free. Returns how many those are.

    Mail keeps its present state, since its secrets are not in the file, and since a library that
    was restored only to look at must not begin to write to readers.
    """
    try:
        saved = msgspec.json.decode(file.removeprefix(b"\xef\xbb\xbf"), type=_Saved)
        mail = msgspec.convert(saved.settings.pop(MailSettings.section, {}), MailSettings)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise UsageError(
            "that is not a backup of accounts and settings, or it has been edited; "
            "choose the file whose name ends in settings.json"
        ) from None
    settings = Settings(folder)
    settings.write_sections(saved.settings)
    if not settings.read(MailSettings).host:
        settings.write(replace(mail, on=False))
    return Accounts(folder).take_in(saved.accounts)
