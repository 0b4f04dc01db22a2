"""Commands, which ask; events, which record what was decided; refusals, which say why not."""

from functools import cache
from typing import Any, ClassVar, Literal, Protocol, TypeAlias, TypeVar, final

import msgspec

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Value

S = TypeVar("S", bound=msgspec.Struct)

# The date of a command that was given none. A real value spares every rule a test for None.
NO_DATE = Day.min


# Scripts rely on these. docs/batches.md explains each one.
RefusalCode: TypeAlias = Literal[
    "already-paid",
    "blocked",
    "cancelled",
    "cannot-undo",
    "closed-year",
    "duplicate",
    "expired",
    "fine-limit",
    "future-date",
    "has-dependents",
    "hold-waiting",
    "in-use",
    "insufficient-funds",
    "invalid",
    "loan-limit",
    "no-hold",
    "no-open-day",
    "not-approved",
    "not-for-loan",
    "not-on-loan",
    "on-hold",
    "on-loan",
    "out-of-order",
    "recalled",
    "reference-only",
    "renewal-limit",
    "retired",
    "unknown-record",
    "void",
]


class Refusal(Exception):
    """Its message names the record, the cause and the way out."""

    def __init__(self, code: RefusalCode, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.code, self.message, self.field = code, message, field


class Names(Protocol):
    """Puts serials and money into words, as they are known today."""

    def __call__(self, serial: int) -> str:
        """Such as `book 7 (Neutron Optics)`."""

    def money(self, amount: int) -> str: ...


class Event(Value, kw_only=True):
    """Stored for ever under `name`, which is its command's. Only add fields that have a default."""

    name: ClassVar[str]
    timeless: ClassVar[bool] = False  # True on every day, even before its date.
    sealed: ClassVar[bool] = False  # See `SealedEvent`.
    permanent: ClassVar[bool] = False  # It can be neither undone nor corrected.
    erases: ClassVar[bool] = False  # Once it is in the log, keys are to be destroyed.
    # What changed hands with it, which undoing it does not put back.
    sends: ClassVar[Literal["letter", "money", "receipt"] | None] = None
    # It dealt with whatever was due, so undoing one of those takes only that one out of it.
    gathers: ClassVar[bool] = False
    date: Day
    # The processor fills these in, to detect duplicates: digests of the command's `id`, of its
    # content and, under people's keys, of its personal fields.
    id_digest: bytes = b""
    content_digest: bytes = b""
    personal_digest: bytes = b""
    # The fields that its command was given, so that `correct` can decide it again.
    typed: bytes = b""
    # If it is a corrected version of an earlier event, the position of that one.
    replaces: int = 0
    # Only as it is stored, once a retention is set: its readers, sealed. See `LinkCodec`.
    sealed_links: bytes = b""

    def sentence(self, names: Names) -> str:
        """What happened, as a librarian would say it."""
        raise NotImplementedError

    def copied(self) -> object:
        """The part of it that repeats other records, and must always agree with them."""
        return None

    def reverses(self, earlier: "Event") -> bool:
        """Whether this takes back an earlier event on its record, as UndoCharge does a charge."""
        return False

    def objection(self, successor: "Event | None") -> Refusal | None:
        """Why it may not be replaced, or with None undone, as the dependent of another event."""
        return None


@final
class Warned(Value):
    """An accepted command that the person who gave it should look at again."""

    event: Event
    warnings: tuple[str, ...]


Decision: TypeAlias = Event | Warned


def warned(event: Event, *warnings: str | None) -> Decision:
    """Accept a command with the warnings that apply. None stands for one that does not."""
    return Warned(event=event, warnings=tuple(filter(None, warnings))) if any(warnings) else event


class Command(Value, kw_only=True):
    """Users know it by its class's name; its docstring and `example` are its help."""

    example: ClassVar[str]  # Its options after `stackroom do NAME`.
    date: Day = NO_DATE  # The processor fills it in before `decide`.

    def decide(self, state: State) -> Decision:
        """The event that this command amounts to. Raises `Refusal`."""
        raise NotImplementedError


def given(source: msgspec.Struct, target: type[msgspec.Struct], **decided: Any) -> dict[str, Any]:
    """The fields of `source` that are set and that `target` also has, overlaid with `decided`."""
    values = {
        name: value
        for name in _shared(type(source), target)
        if (value := getattr(source, name)) is not msgspec.UNSET
    }
    return values | decided


@cache
def _shared(source: type[msgspec.Struct], target: type[msgspec.Struct]) -> list[str]:
    return [name for name in target.__struct_fields__ if hasattr(source, name)]


def amended(old: S, change: Command, **decided: object) -> S:
    """`old` with the fields that a change gives: UNSET keeps a value and None clears it."""
    return msgspec.structs.replace(old, **given(change, type(old), **decided))


def not_before(day: Day, earliest: Day | None, step: str) -> None:
    """Refuse impossible history. `step` reads like "book 7 was charged"."""
    if earliest is not None and day < earliest:
        raise Refusal(
            "out-of-order",
            f"this is dated {day}, but {step} on {earliest}; date it {earliest} or later",
            "date",
        )


def check_not_future(day: Day, today: Day) -> None:
    if day > today:
        raise Refusal(
            "future-date",
            f"this is dated {day}, but today is {today}; enter it once it has happened",
            "date",
        )
