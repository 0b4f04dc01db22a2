"""Signed statements of what the log held, to be kept away from it. docs/format.md has the text."""

import re
from typing import Self

import msgspec

from stackroom.store.errors import Damaged
from stackroom.store.folder import Folder
from stackroom.store.log.chain import Generation
from stackroom.store.signing import Signer

BACKUP, LOG = "backup", "log"

_TEXT = re.compile(
    r"Stackroom statement 1\n"
    r"library: (?P<library>[0-9a-f]{64})\n"
    r"generation: (?P<generation>[0-9]{1,18})\n"
    r"hash: (?P<hash>[0-9a-f]{64})\n"
    r"subject: (?P<subject>[ -~]{1,100})\n"
    r"digest: (?P<digest>[0-9a-f]{64})\n"
)


class HeadStatement(msgspec.Struct, frozen=True):
    library: str  # The hash of its generation 0, which no other library shares.
    generation: int
    hash: str
    subject: str
    digest: str  # The subject's SHA-256.

    @classmethod
    def read(cls, text: str) -> Self | None:
        found = _TEXT.fullmatch(text)
        return msgspec.convert(found.groupdict(), cls, strict=False) if found else None

    def text(self) -> str:
        lines = (f"{name}: {getattr(self, name)}\n" for name in self.__struct_fields__)
        return "".join(["Stackroom statement 1\n", *lines])


class Signed(msgspec.Struct, frozen=True):
    statement: str
    signature: str


def of_report(reference: str) -> str:
    """The subject of a statement about a saved file."""
    return f"file of report {reference}"


def sign(folder: Folder, generation: Generation, subject: str, digest: str) -> Signed:
    first = next(folder.log.generations(), None)
    if first is None:
        raise Damaged("the log is empty; restore a backup")
    text = HeadStatement(
        library=first.hash.hex(),
        generation=generation.number,
        hash=generation.hash.hex(),
        subject=subject,
        digest=digest,
    ).text()
    return Signed(statement=text, signature=Signer(folder.path).sign(text.encode()))
