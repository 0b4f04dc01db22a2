"""A folder's Ed25519 key, and signatures in OpenSSH's format, which `ssh-keygen -Y verify` checks.

The format is described in the file PROTOCOL.sshsig of OpenSSH.
"""

import base64
import hashlib
import textwrap
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from stackroom.store.errors import LibraryError
from stackroom.store.files import locked_folder, write_atomically

KEY_FILE = "signing.key"
NAMESPACE = b"stackroom"
BEGIN, END = "-----BEGIN SSH SIGNATURE-----", "-----END SSH SIGNATURE-----"

_ALGORITHM, _MAGIC, _VERSION = b"ssh-ed25519", b"SSHSIG", (1).to_bytes(4)


class Signer:
    """The key is made when it is first needed, so a library of any age can sign."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / KEY_FILE

    @property
    def has_key(self) -> bool:
        return self._path.exists()

    def public_key(self) -> str:
        return _as_text(_public_blob(self._key()))

    def sign(self, message: bytes) -> str:
        key = self._key()
        signature = _joined(_ALGORITHM, key.sign(_signed_part(message, b"sha512")))
        fields = _joined(_public_blob(key), NAMESPACE, b"", b"sha512", signature)
        lines = textwrap.wrap(base64.b64encode(_MAGIC + _VERSION + fields).decode(), 70)
        return "\n".join([BEGIN, *lines, END, ""])

    def _key(self) -> Ed25519PrivateKey:
        if not self.has_key:
            self._create()
        try:
            key = serialization.load_ssh_private_key(self._path.read_bytes(), None)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PrivateKey):
            raise LibraryError(
                f"{self._path} is not an Ed25519 key without a passphrase; put back a copy of "
                "it, or delete it to have a new key made"
            )
        return key

    def _create(self) -> None:
        with locked_folder(self._path.parent):  # Or two processes might each make one.
            if not self.has_key:
                text = Ed25519PrivateKey.generate().private_bytes(
                    serialization.Encoding.PEM,
                    serialization.PrivateFormat.OpenSSH,
                    serialization.NoEncryption(),
                )
                write_atomically(self._path, text)


def allowed_signer(public_key: str) -> str:
    """The key as a line of the file of allowed signers that `ssh-keygen` reads."""
    return f"stackroom {public_key}"


def signer_of(message: bytes, signature: str) -> str | None:
    """The public key that made a signature, or None if it is not a true one of this message."""
    try:
        blob = base64.b64decode(signature.strip().removeprefix(BEGIN).removesuffix(END))
        public, namespace, _, hash_name, signed = _split(blob.removeprefix(_MAGIC + _VERSION))
        (key_kind, key), (signed_kind, proof) = _split(public), _split(signed)
        if (key_kind, signed_kind, namespace) != (_ALGORITHM, _ALGORITHM, NAMESPACE):
            return None
        if hash_name not in (b"sha256", b"sha512"):
            return None
        Ed25519PublicKey.from_public_bytes(key).verify(proof, _signed_part(message, hash_name))
    except (ValueError, InvalidSignature):
        return None
    return _as_text(public)


def _signed_part(message: bytes, hash_name: bytes) -> bytes:
    digest = hashlib.new(hash_name.decode(), message).digest()
    return _MAGIC + _joined(NAMESPACE, b"", hash_name, digest)


def _public_blob(key: Ed25519PrivateKey) -> bytes:
    return _joined(_ALGORITHM, key.public_key().public_bytes_raw())


def _as_text(public_blob: bytes) -> str:
    return (_ALGORITHM + b" " + base64.b64encode(public_blob)).decode()


def _joined(*fields: bytes) -> bytes:
    return b"".join(len(field).to_bytes(4) + field for field in fields)


def _split(data: bytes) -> list[bytes]:
    fields, at = [], 0
    while at < len(data):
        end = at + 4 + int.from_bytes(data[at : at + 4])
        if end > len(data):
            raise ValueError("a field is cut short")
        fields.append(data[at + 4 : end])
        at = end
    return fields
