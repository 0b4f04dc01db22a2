"""Staff accounts and their API tokens, in a private file beside the log."""

import fcntl
import hashlib
import os
import re
import secrets
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Literal, TypeAlias

import argon2
import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, nearest, quoted
from stackroom.store.errors import Damaged
from stackroom.store.files import write_atomically
from stackroom.store.log import clock
from stackroom.store.ownership import give_to_owner

Role: TypeAlias = Literal["read-only", "staff", "admin"]
ROLES: tuple[Role, ...] = ("read-only", "staff", "admin")  # Each may do what those before it may.
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1_000

_NAME = re.compile(r"\w[\w.@' -]{0,59}")
_HASHER = argon2.PasswordHasher()
_HASHING = threading.Semaphore(2)  # Each hash takes 64 MB.


class Token(msgspec.Struct):
    id: str
    digest: str
    created: str


class Account(msgspec.Struct):
    name: str
    role: Role
    password_hash: str
    stamp: str  # Made anew at each change, which ends the account's sessions.
    tokens: list[Token] = []


class _File(msgspec.Struct):
    accounts: list[Account]


class Accounts:
    """The file is read on each use, so a running server sees changes to it at once."""

    def __init__(self, folder: Path, *, keeps_an_admin: bool = False) -> None:
        """With `keeps_an_admin`, a change that would leave no admin is refused."""
        self._path, self._keeps_an_admin = folder.resolve() / "accounts.json", keeps_an_admin

    def all(self) -> list[Account]:
        try:
            return msgspec.json.decode(self._path.read_bytes(), type=_File).accounts
        except FileNotFoundError:
            return []
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise Damaged(
                f"{self._path} is damaged ({error}); delete it and add the accounts again"
            ) from None

    def named(self, name: str) -> Account | None:
        return _find(self.all(), name)

    def with_password(self, name: str, password: str) -> Account | None:
        account = self.named(name)
        # A name that has no account takes as long to refuse as a wrong password does.
        expected = account.password_hash if account else _dummy_hash()
        try:
            with _HASHING:
                _HASHER.verify(expected, _encoded(password))
        except (argon2.exceptions.VerificationError, argon2.exceptions.InvalidHashError):
            return None
        return account

    def with_token(self, secret: str) -> Account | None:
        digest = _digest(secret)
        for account in self.all():
            if any(secrets.compare_digest(token.digest, digest) for token in account.tokens):
                return account
        return None

    def add(self, name: str, role: Role, password: str) -> Account:
        name = checked_name(name)
        account = Account(name, role, _hashed(password), secrets.token_hex(8))
        with self._changing() as accounts:
            if taken := _find(accounts, name):
                raise UsageError(f"there is already an account called {taken.name}")
            accounts.append(account)
        return account

    def take_in(self, saved: list[Account]) -> int:
        """Add the accounts from a backup whose names are free, and say how many those were."""
        added = 0
        with self._changing() as accounts:
            for account in saved:
                if not _find(accounts, account.name):
                    accounts.append(account)
                    added += 1
        return added

    def change(
        self, name: str, *, role: Role | None = None, password: str | None = None
    ) -> Account:
        hashed = None if password is None else _hashed(password)
        with self._changing() as accounts:
            account = _find_or_raise(accounts, name)
            account.role = role or account.role
            account.password_hash = hashed or account.password_hash
            account.stamp = secrets.token_hex(8)
        return account

    def remove(self, name: str) -> Account:
        with self._changing() as accounts:
            account = _find_or_raise(accounts, name)
            accounts.remove(account)
        return account

    def add_token(self, name: str) -> tuple[Token, str]:
        """Returns the stored token and its secret. Only a digest of the secret is stored."""
        token_id = secrets.token_hex(4)
        secret = f"stackroom_{token_id}_{secrets.token_urlsafe(32)}"
        token = Token(token_id, _digest(secret), clock.today().isoformat())
        with self._changing() as accounts:
            _find_or_raise(accounts, name).tokens.append(token)
        return token, secret

    def revoke_token(self, token_id: str) -> Account:
        with self._changing() as accounts:
            for account in accounts:
                kept = [token for token in account.tokens if token.id != token_id]
                if kept != account.tokens:
                    account.tokens = kept
                    return account
            raise UsageError(
                f"there is no token {quoted(token_id)}; {wording.verb('staff list')} has ids"
            )

    @contextmanager
    def _changing(self) -> Iterator[list[Account]]:
        lock = os.open(self._path.with_suffix(".lock"), os.O_RDWR | os.O_CREAT, 0o600)
        try:
            give_to_owner(self._path.with_suffix(".lock"))
            fcntl.flock(lock, fcntl.LOCK_EX)
            accounts = self.all()
            yield accounts
            if self._keeps_an_admin and not any(each.role == "admin" for each in accounts):
                raise UsageError("that would leave no admin; make another account an admin first")
            write_atomically(self._path, msgspec.json.encode(_File(accounts)) + b"\n")
        finally:
            os.close(lock)


def checked_name(name: str) -> str:
    name = unicodedata.normalize("NFC", name.strip())
    if not _NAME.fullmatch(name):
        raise UsageError(
            f"{quoted(name)} cannot be an account's name; use up to 60 letters, digits, "
            "spaces and . @ ' -"
        )
    return name


def check_password(password: str) -> None:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise UsageError(
            f"a password must have from {SHORTEST_PASSWORD} to {LONGEST_PASSWORD:,} characters"
        )


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip()).casefold()


def _find(accounts: list[Account], name: str) -> Account | None:
    return next((each for each in accounts if folded(each.name) == folded(name)), None)


def _find_or_raise(accounts: list[Account], name: str) -> Account:
    account = _find(accounts, name)
    if account is None:
        hint = nearest(name, (each.name for each in accounts))
        raise UsageError(f"there is no account called {quoted(name)}{hint}")
    return account


def _encoded(password: str) -> bytes:
    return unicodedata.normalize("NFC", password).encode(errors="surrogatepass")


def _hashed(password: str) -> str:
    check_password(password)
    with _HASHING:
        return _HASHER.hash(_encoded(password))


@cache
def _dummy_hash() -> str:
    return _hashed(secrets.token_hex())


def _digest(secret: str) -> str:
    """A token is random, so it needs no slow hash."""
    return hashlib.sha256(_encoded(secret)).hexdigest()
