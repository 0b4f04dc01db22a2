"""Noticing that a new person or supplier is probably one that the library has already."""

from hashlib import blake2b

from stackroom.domain.core import wording
from stackroom.domain.core.filing import words
from stackroom.domain.core.registers import R, Register
from stackroom.domain.core.state import State, Tables

# Words by which two spellings of one firm's name often differ.
_INCIDENTAL = frozenset({"the", "and", "co", "company", "corp", "inc", "ltd", "limited", "gmbh"})


def name_keys(register: Register[R], name: str, email: str | None) -> dict[str, bytes]:
    """A name is compared without regard to case, accents, punctuation or the order of words."""
    telling = set(words(name)) - (_INCIDENTAL if register.kind == "supplier" else set())
    texts = {"name": " ".join(sorted(telling)), "e-mail address": (email or "").casefold()}
    return {
        what: blake2b(f"{register.kind} {what} {text}".encode(), digest_size=12).digest()
        for what, text in texts.items()
        if text
    }


def likely_double(
    state: State, register: Register[R], name: str, email: str | None, merge: str
) -> str | None:
    """A warning that names the other record, and the command that would `merge` the two."""
    for what, key in name_keys(register, name, email).items():
        for (_, serial), _ in state.scan(register.namesakes, key, limit=1):
            return (
                f"{register.describe(register.get(state, serial))} has the same {what}; "
                f"if they are one {register.noun}, use {wording.command(merge)}"
            )
    return None


def with_email(state: State, register: Register[R], email: str) -> list[R]:
    """The records that have this e-mail address now, whatever its case."""
    keys = name_keys(register, "", email).values()
    found = (serial for key in keys for (_, serial), _ in state.scan(register.namesakes, key))
    return [register.get(state, serial) for serial in found]


def index_name(
    tables: Tables, register: Register[R], serial: int, name: str, email: str | None
) -> None:
    for key in name_keys(register, name, email).values():
        tables.put(register.namesakes, (key, serial), True)


def unindex_name(
    tables: Tables, register: Register[R], serial: int, name: str, email: str | None
) -> None:
    for key in name_keys(register, name, email).values():
        tables.delete(register.namesakes, (key, serial))
