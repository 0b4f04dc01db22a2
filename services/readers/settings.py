"""Whether readers have accounts, and where the links that sign them in lead."""

import re
from typing import ClassVar

from stackroom.domain.core.errors import UsageError
from stackroom.services.settings import Section

_SITE = re.compile(
    r"https?://([\w.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?(/[\w.~-]+)*", re.ASCII | re.IGNORECASE
)


class ReaderSettings(Section, frozen=True, kw_only=True):
    section: ClassVar[str] = "readers"

    enabled: bool = False
    self_borrowing: bool = False
    # Links are made from this and never from a request, whose sender chooses its Host header.
    site_address: str = ""


def parse_site_address(typed: str) -> str:
    """The address of the site's root. That of its catalogue is taken to mean the same."""
    address = typed.strip().rstrip("/").removesuffix("/catalogue")
    if not _SITE.fullmatch(address):
        raise UsageError(
            "give the address at which readers reach the library, like https://library.example.org"
        )
    return address
