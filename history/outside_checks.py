"""Holding the log against evidence that was kept elsewhere."""

import re
from collections.abc import Mapping
from pathlib import Path

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.history.evidence import Evidence, as_written
from stackroom.store.signing import Signer

_PUBLIC_KEY = re.compile(r"ssh-ed25519 [A-Za-z0-9+/]{68}")


def trusted_keys(folder: Path, key_file: Path | None) -> set[str]:
    """Those in a file of public keys, or else the folder's own."""
    if key_file is None:
        signer = Signer(folder)
        return {signer.public_key()} if signer.has_key else set()
    try:
        keys = set(_PUBLIC_KEY.findall(as_written(key_file.read_bytes())))
    except OSError as error:
        raise UsageError(f"cannot read {key_file}: {error.strerror}") from error
    if not keys:
        raise UsageError(f"{key_file} holds no public key; {wording.verb('public-key')} prints one")
    return keys


def problem_with(evidence: Evidence, hashes: Mapping[int, str], keys: set[str]) -> str | None:
    """`hashes` are the log's, by generation."""
    if evidence.fault:
        return f"{evidence.file} proves nothing: {evidence.fault}"
    if evidence.signer and keys and evidence.signer not in keys:
        return (
            f"{evidence.file} was signed with another key. If the library had that key before it "
            f"was restored, give its public key with {wording.option('key')}"
        )
    if hashes.get(evidence.generation) != evidence.hash:
        return (
            f"{evidence.file} has generation {evidence.generation} with the hash {evidence.hash}, "
            "which the log lacks: the log has been rewritten or cut short since, or else this is "
            "another library. Keep that file as evidence"
        )
    return None


def doubt_about(evidence: Evidence, keys: set[str]) -> str | None:
    if evidence.signer is None:
        return f"{evidence.file} is not signed, so anyone could have made it"
    if not keys:
        return (
            f"this folder has no key to compare with the one that signed {evidence.file}; "
            f"give the library's public key with {wording.option('key')}"
        )
    return None
