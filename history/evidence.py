"""Reading what was kept away from the library: signed statements and backups."""

import codecs
import hashlib
from collections import deque
from collections.abc import Collection
from io import BufferedReader
from pathlib import Path

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.history import archive
from stackroom.history.statements import HeadStatement, Signed
from stackroom.store.errors import Damaged
from stackroom.store.signing import signer_of

STATEMENT, SIGNATURE = ".statement", ".sig"
_LONGEST_STATEMENT = 10_000


class Evidence(msgspec.Struct, frozen=True, kw_only=True):
    """A file's word that the log once had a generation with this hash."""

    file: Path
    generation: int = 0
    hash: str = ""
    signed: Signed | None = None
    signer: str | None = None  # The public key.
    fault: str | None = None  # Why the file cannot be believed.


def read_evidence(path: Path) -> Evidence:
    try:
        with path.open("rb") as file:
            start = file.peek(100)
            if start.startswith((archive.GZIP_MAGIC, b'{"stackroom_events"')):
                return _of_backup(path, file)
            if as_written(start).startswith("Stackroom statement"):
                return _of_statement(path, file.read(_LONGEST_STATEMENT))
    except OSError as error:
        raise UsageError(f"cannot read {error.filename or path}: {error.strerror}") from error
    raise UsageError(
        f"{path} is neither a backup nor a signed statement. The statement of an issued report is "
        f"the file beside it whose name ends in {STATEMENT}; {wording.verb('statement')} makes one"
    )


def statement_beside(report: Path, keys: Collection[str]) -> HeadStatement | None:
    """The one that is named after a saved report, if one of these public keys signed it."""
    try:
        text, signature = (
            as_written(Path(f"{report}{ending}").read_bytes())
            for ending in (STATEMENT, STATEMENT + SIGNATURE)
        )
    except OSError:
        return None
    return HeadStatement.read(text) if signer_of(text.encode(), signature) in keys else None


def as_written(data: bytes) -> str:
    """A statement, signature or key, without what mail or a Windows editor does to a text file."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    return "".join(f"{line.strip()}\n" for line in text.splitlines() if line.strip())


def _of_backup(path: Path, file: BufferedReader) -> Evidence:
    try:
        reader = archive.Reader(file, str(path))
        deque(reader.events(), maxlen=0)
    except Damaged as damage:
        return Evidence(file=path, fault=f"it is damaged ({damage})")
    header = reader.header
    if not header.statement:
        return Evidence(file=path, generation=header.generation, hash=header.hash)
    return _checked(path, Signed(header.statement, header.signature), reader.digest.hexdigest())


def _of_statement(path: Path, data: bytes) -> Evidence:
    """If the report that it is named after lies beside it, that is checked too."""
    with Path(f"{path}{SIGNATURE}").open("rb") as file:
        signature = file.read(_LONGEST_STATEMENT)
    signed = Signed(as_written(data), as_written(signature))
    report = path.with_suffix("")
    if path.suffix == STATEMENT and "\nsubject: file " in signed.statement and report.is_file():
        return _checked(path, signed, hashlib.sha256(report.read_bytes()).hexdigest())
    return _checked(path, signed, None)


def _checked(path: Path, signed: Signed, digest: str | None) -> Evidence:
    statement = HeadStatement.read(signed.statement)
    signer = signer_of(signed.statement.encode(), signed.signature)
    if statement is None or signer is None:
        return Evidence(file=path, fault="its statement is not the one that was signed")
    if digest not in (None, statement.digest):
        return Evidence(file=path, fault=f"the {statement.subject} was changed after it was signed")
    return Evidence(
        file=path,
        generation=statement.generation,
        hash=statement.hash,
        signed=signed,
        signer=signer,
    )
