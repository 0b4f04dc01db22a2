"""Proving a saved file after an erasure, by a key that the file itself carries.

The digests of a report's files are keyed with its proof key, which the library does not store. It
can work that key out only until one of the report's readers is erased. From then on the files alone
have it. So whoever holds a file can still prove all of it, and the log confirms nothing to anyone
else: the digests are hiding commitments.
"""

import hmac
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from msgspec.structs import replace

from stackroom.domain.history.issued import ReportIssued
from stackroom.history.erased_cells import Rows
from stackroom.history.issued_digests import has_keys, keyed
from stackroom.history.issued_options import given
from stackroom.history.row_differences import canonical
from stackroom.projections.engine.snapshot import Snapshot

_PROOF_KEY = re.compile(r"\bPK-[0-9A-F]{32}\b")


class Printings(NamedTuple):
    files: Sequence[bytes]
    # By format: what a file says, which tells one that was altered from one that was saved again.
    texts: Mapping[str, bytes]


class AsJson(Protocol):
    """A listing, or a report's JSON that has been read back."""

    @property
    def report(self) -> str | None: ...

    @property
    def as_of(self) -> object: ...

    @property
    def generation(self) -> int | None: ...

    @property
    def options(self) -> Mapping[str, object]: ...

    @property
    def rows(self) -> Rows: ...


def proof_key(snapshot: Snapshot, issued: ReportIssued) -> str | None:
    """None if the report needs none, or if an erasure has put it beyond the library's reach."""
    if not (issued.has_proof_key and has_keys(snapshot, issued.keyed_with)):
        return None
    return f"PK-{keyed(snapshot, issued.keyed_with, issued.digest)[:16].hex().upper()}"


def proof_key_in(text: str) -> str | None:
    """Every format has it after the rows, one of which might only look like a key."""
    found: list[str] = _PROOF_KEY.findall(text)
    return found[-1] if found else None


def with_files(
    issued: ReportIssued, key: str | None, listing: AsJson, printings: Printings
) -> ReportIssued:
    texts = {"json": json_text(listing), **printings.texts} if key else {}
    return replace(
        issued,
        files=tuple(dict.fromkeys(_digest(key, file) for file in printings.files)),
        texts={form: _digest(key, text) for form, text in texts.items()},
    )


def has_file(issued: ReportIssued, key: str | None, file: bytes) -> bool:
    return _digest(key, file) in issued.files


def has_text(issued: ReportIssued, key: str | None, form: str, text: bytes) -> bool:
    return _digest(key, text) == issued.texts.get(form)


def json_text(each: AsJson) -> bytes:
    return canonical((each.report, given(each.options), each.as_of, each.generation, each.rows))


def _digest(key: str | None, content: bytes) -> bytes:
    return hmac.digest((key or "").encode(), content, "sha256")
