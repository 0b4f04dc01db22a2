"""The staff who sign in through the institution. Having an account there gives no role here.

An admin names each person by e-mail address. The first sign-in with that address binds the
entry to the provider's identifier for the person, and from then on only that counts.
"""

import re
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.services.accounts import Role, folded
from stackroom.services.openid.identities import ProviderSettings, VerifiedIdentity
from stackroom.services.settings import Section, Settings

LONGEST_NAME = 60
_CHANGING = threading.Lock()


class Member(msgspec.Struct, frozen=True, kw_only=True):
    name: str
    role: Role
    email: str
    stamp: str  # Sessions hold it, so they end when the member is removed.
    iss: str = ""
    sub: str = ""


class MemberList(Section, frozen=True):
    section = "openid-staff"
    members: tuple[Member, ...] = ()


class Members:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def all(self) -> tuple[Member, ...]:
        return self._settings.read(MemberList).members

    def signed_in(self, stamp: str) -> Member | None:
        """The member that a session belongs to, while the provider that began it is still on."""
        provider = self._settings.read(ProviderSettings)
        found = (x for x in self.all() if (x.stamp, x.iss) == (stamp, provider.issuer))
        return next(found, None) if provider.is_on else None

    def admit(self, identity: VerifiedIdentity) -> Member | None:
        for member in self.all():
            if (member.iss, member.sub) == (identity.iss, identity.sub):
                return member
        if identity.email is None:
            return None
        with self._changing() as members:
            for place, member in enumerate(members):
                if member.email == identity.email.lower() and member.iss != identity.iss:
                    members[place] = replace(member, iss=identity.iss, sub=identity.sub)
                    return members[place]
        return None

    def add(self, name: str, email: str, role: Role) -> Member:
        name, email = " ".join(name.split()), email.strip().lower()
        if not re.fullmatch(r"[^@\s,;<>*]+@[^@\s,;<>*]+", email):
            raise UsageError(f"{quoted(email)} is not one person's e-mail address")
        if not (name.isprintable() and 0 < len(name) <= LONGEST_NAME):
            raise UsageError(f"give a name of up to {LONGEST_NAME} characters")
        with self._changing() as members:
            for other in members:
                if other.email == email or folded(other.name) == folded(name):
                    raise UsageError(f"{other.name} ({other.email}) is on the list already")
            members.append(Member(name=name, role=role, email=email, stamp=secrets.token_hex(16)))
        return members[-1]

    def change(self, stamp: str, role: Role) -> Member:
        with self._changing() as members:
            place = _place_of(members, stamp)
            members[place] = replace(members[place], role=role)
        return members[place]

    def remove(self, stamp: str) -> Member:
        with self._changing() as members:
            return members.pop(_place_of(members, stamp))

    @contextmanager
    def _changing(self) -> Iterator[list[Member]]:
        with _CHANGING:
            members = list(before := self.all())
            yield members
            if tuple(members) != before:
                self._settings.write(MemberList(members=tuple(members)))


def _place_of(members: list[Member], stamp: str) -> int:
    for place, member in enumerate(members):
        if member.stamp == stamp:
            return place
    raise UsageError("that person is no longer on the list")
