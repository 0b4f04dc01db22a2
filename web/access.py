"""Authentication, and what each role may do."""

import hashlib
import secrets
from collections.abc import Iterable
from dataclasses import dataclass

from stackroom.domain.core import wording
from stackroom.services.accounts import ROLES, Account, Accounts, Role, folded
from stackroom.services.openid.members import Member, Members
from stackroom.web.memory import ExpiringCache, Throttle

# Entering one of these needs a confirmation. Entering, undoing or correcting it needs an admin.
ADMIN_ONLY = frozenset({"ForgetPerson", "CloseYear", "SetRetention", "UnlinkOldLoans"})
SESSION_SECONDS = 12 * 3600


class Problem(Exception):
    """A request that cannot be met, with its HTTP status."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status, self.message = status, message


@dataclass(frozen=True)
class User:
    name: str | None  # None where there are no accounts: the operator is then the server's.
    role: Role

    def has(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def may(self, command: str) -> bool:
        return self.has("admin" if command in ADMIN_ONLY else "staff")

    def require(self, role: Role) -> None:
        if not self.has(role):
            raise Problem(403, f"this needs the {role} role, and {self.name} has {self.role}")

    def require_commands(self, commands: Iterable[str]) -> None:
        self.require("staff")
        if barred := sorted(name for name in commands if not self.may(name)):
            raise Problem(403, f"only an admin may enter or change {wording.command(barred[0])}")


class Access:
    def __init__(self, accounts: Accounts, members: Members, *, exposed: bool) -> None:
        """A server that is `exposed` to other machines never lets anyone in without an account."""
        self.accounts, self.members = accounts, members
        self._needs_sign_in = exposed or bool(accounts.all())
        self._sessions = ExpiringCache[tuple[str, str]](10_000, SESSION_SECONDS)
        self._throttle = Throttle()

    def is_open(self) -> bool:
        """Whether no signing in is needed. Removing the last account does not bring that back."""
        if not self._needs_sign_in and self.accounts.all():
            self._needs_sign_in = True
        return not self._needs_sign_in

    def by_session(self, cookie: str) -> User | None:
        if self.is_open():
            return User(None, "admin")
        name, stamp = self._sessions.get(cookie) or ("", "")
        if not name:
            return None
        account = self.accounts.named(name)
        holder = account if account and account.stamp == stamp else self.members.signed_in(stamp)
        return User(holder.name, holder.role) if holder else None

    def by_token(self, header: str) -> User | None:
        scheme, _, secret = header.partition(" ")
        if not header and self.is_open():
            return User(None, "admin")
        account = self.accounts.with_token(secret.strip()) if scheme.lower() == "bearer" else None
        return User(account.name, account.role) if account else None

    def check_password(self, name: str, password: str, address: str) -> Account:
        key = folded(name)[:100]
        if not self._throttle.allows(key, address):
            raise Problem(429, f"there have been too many tries; wait {Throttle.MINUTES} minutes")
        account = self.accounts.with_password(name, password)
        if account is None:
            raise Problem(401, "that name and password do not match")
        self._throttle.succeeded(key, address)
        return account

    def start_session(self, account: Account | Member) -> str:
        cookie = new_cookie()
        self._sessions.put(cookie, (account.name, account.stamp))
        return cookie

    def end_session(self, cookie: str) -> None:
        self._sessions.pop(cookie)


def new_cookie() -> str:
    return secrets.token_urlsafe(32)


def form_token(cookie: str) -> str:
    """The CSRF token, which proves that a form came from a page served to this browser."""
    return hashlib.sha256(f"form {cookie}".encode()).hexdigest()[:32]
