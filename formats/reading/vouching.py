"""The signed statement for a file: the one that it carries, or a new one for a proved report."""

import hashlib
from pathlib import Path

from stackroom.domain.core.errors import UsageError
from stackroom.domain.history.issued import generation_that_issued
from stackroom.formats.reading import saved_reports
from stackroom.formats.reading.input_file import File
from stackroom.history import statements
from stackroom.history.archive import GZIP_MAGIC
from stackroom.history.evidence import read_evidence
from stackroom.history.statements import LOG, Signed
from stackroom.projections.engine.workspace import Workspace


def statement_for(workspace: Workspace, saved: File | None) -> Signed:
    if saved is None:
        head = workspace.read(lambda snapshot: snapshot.head)
        return statements.sign(workspace.folder, head, LOG, head.hash.hex())
    if isinstance(saved, tuple):
        return _for_report(workspace, *saved)
    path = Path(saved)
    try:
        with path.open("rb") as file:
            is_backup = file.peek(2).startswith(GZIP_MAGIC)
            data = b"" if is_backup else file.read()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from error
    if is_backup:
        evidence = read_evidence(path)
        if evidence.signed is None:
            raise UsageError(f"{path} has no statement: {evidence.fault or 'it was not signed'}")
        return evidence.signed
    return _for_report(workspace, str(path), data)


def _for_report(workspace: Workspace, name: str, data: bytes) -> Signed:
    reference = saved_reports.proved_reference(workspace, name, data)
    issued_in = workspace.read(
        lambda snapshot: snapshot.generation(generation_that_issued(reference))
    )
    digest = hashlib.sha256(data).hexdigest()
    return statements.sign(workspace.folder, issued_in, statements.of_report(reference), digest)
