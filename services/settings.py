"""Settings that are no part of the library's history, and the secrets that go with them.

The log holds what the library did. How this installation reaches a mail server or another
catalogue is kept beside it, so that a restored or copied library contacts nothing by itself.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import msgspec

from stackroom.store.errors import Damaged
from stackroom.store.files import locked_folder, write_atomically

SETTINGS_FILE, SECRETS_FILE = "settings.json", "secrets.json"


class Section(msgspec.Struct, frozen=True, kw_only=True):
    """The settings of one service. Every field has a default, and none holds a secret."""

    section: ClassVar[str]  # The name that it is stored under.


S = TypeVar("S", bound=Section)


class Settings:
    """The files are read on each use, so a running server sees changes to them at once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()

    def read(self, kind: type[S]) -> S:
        stored = self._load(SETTINGS_FILE).get(kind.section, {})
        try:
            return msgspec.convert(stored, kind)
        except msgspec.ValidationError as error:
            raise self._damaged(SETTINGS_FILE, f"{kind.section}: {error}") from None

    def write(self, value: Section) -> None:
        with self._changing(SETTINGS_FILE) as sections:
            sections[value.section] = value

    def sections(self) -> dict[str, Any]:
        """Every section as it is stored, for a backup."""
        return self._load(SETTINGS_FILE)

    def write_sections(self, stored: dict[str, Any]) -> None:
        with self._changing(SETTINGS_FILE) as sections:
            sections.update(stored)

    def secret(self, name: str) -> str | None:
        found = self._load(SECRETS_FILE).get(name)
        return None if found is None else str(found)

    def set_secret(self, name: str, value: str | None) -> None:
        """Keep a password or a token, or with None remove it."""
        with self._changing(SECRETS_FILE) as secrets:
            if value is None:
                secrets.pop(name, None)
            else:
                secrets[name] = value

    def _load(self, name: str) -> dict[str, Any]:
        try:
            return msgspec.json.decode((self._folder / name).read_bytes(), type=dict[str, Any])
        except FileNotFoundError:
            return {}
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise self._damaged(name, str(error)) from None

    @contextmanager
    def _changing(self, name: str) -> Iterator[dict[str, Any]]:
        with locked_folder(self._folder):  # Or one of two changes at once would be lost.
            content = self._load(name)
            yield content
            write_atomically(self._folder / name, msgspec.json.format(msgspec.json.encode(content)))

    def _damaged(self, name: str, cause: str) -> Damaged:
        return Damaged(
            f"{self._folder / name} is damaged ({cause}); delete it and enter the settings again"
        )
