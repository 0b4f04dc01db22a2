"""Whether the public catalogue is open, and how it looks."""

import hashlib
import re
from pathlib import Path
from typing import Annotated, ClassVar

from msgspec import Meta

from stackroom.domain.core.errors import UsageError
from stackroom.services.settings import Section
from stackroom.store.files import write_atomically

LOGO_FILE = "catalogue-logo"
MOST_LOGO_BYTES = 1_000_000
COLOUR = r"\A#[0-9a-fA-F]{6}\Z"
# SVG is left out because it can hold scripts.
_PICTURES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
}


class CatalogueSettings(Section, frozen=True, kw_only=True):
    section: ClassVar[str] = "catalogue"

    enabled: bool = False
    members_only: bool = False
    colour: Annotated[str, Meta(pattern=COLOUR)] = "#193a31"
    logo: str | None = None  # A digest of the picture, which is in `LOGO_FILE`.


def picture_type(data: bytes) -> str | None:
    return next((x for x, start in _PICTURES.items() if re.match(start, data, re.DOTALL)), None)


def save_logo(folder: Path, data: bytes) -> str:
    """Keep a picture as the logo, and return its digest."""
    if picture_type(data) is None:
        raise UsageError("the logo must be a PNG, JPEG, GIF or WebP picture")
    if len(data) > MOST_LOGO_BYTES:
        raise UsageError("the logo is larger than 1 MB; save a smaller picture and choose that")
    write_atomically(folder / LOGO_FILE, data)
    return hashlib.sha256(data).hexdigest()[:10]
