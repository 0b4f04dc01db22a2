"""What a reader gives the processor: one line of input, as a command or as a refusal."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import msgspec

from stackroom.commands.errors import nearest
from stackroom.commands.values import parse_struct, shown
from stackroom.domain import vocabulary
from stackroom.domain.messages import Command, Refusal
from stackroom.projections.sources import import_mentioning


class Line(msgspec.Struct, frozen=True, gc=False):
    file: str
    number: int
    command: Command | Refusal
    id: str | None = None
    # The line as `--rejects` should save it: the text as read, or fields to write as JSON.
    raw: str | Mapping[str, Any] = ""
    warnings: tuple[str, ...] = ()


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


def _among(commands: Mapping[str, type[Command]], folded: str) -> type[Command] | None:
    return next((each for name, each in commands.items() if name.casefold() == folded), None)


@lru_cache(maxsize=1024)
def command_named(name: str) -> type[Command]:
    """`ChargeBook`, `charge-book` and `Charge Book` are the same."""
    folded = _folded(name)
    if not _among(vocabulary.imported_commands(), folded):
        import_mentioning("domain", f"class {folded}", any_case=True)
    command = _among(vocabulary.imported_commands(), folded)
    command = command or _among(vocabulary.commands(), folded)
    if command is None:
        hint = nearest(name, vocabulary.commands()) or "; `stackroom do --help` lists them"
        raise Refusal("invalid", f"there is no command {shown(name)}{hint}", "type")
    return command


def line_from(
    fields: Mapping[str, Any],
    file: str,
    number: int,
    raw: str | None = None,
    warnings: tuple[str, ...] = (),
) -> Line:
    """A line from a command's fields, `type` and `id` among them."""
    return line_taking(dict(fields), file, number, fields if raw is None else raw, warnings)


def line_taking(
    values: dict[str, Any],
    file: str,
    number: int,
    raw: str | Mapping[str, Any],
    warnings: tuple[str, ...] = (),
) -> Line:
    """As `line_from`, for a reader that has no more use for `values`."""
    name, given_id = values.pop("type", None), values.pop("id", None)
    command: Command | Refusal
    try:
        if not name or not isinstance(name, str):
            raise Refusal("invalid", 'it needs a "type" that names a command', "type")
        if given_id is not None and type(given_id) not in (str, int):
            raise Refusal("invalid", f"id must be text, not {shown(given_id)}", "id")
        struct = command_named(name)
        command = parse_struct(struct, values, struct.__name__)
    except Refusal as refusal:
        command = refusal.with_traceback(None)
    line_id = None if given_id is None else str(given_id).strip() or None
    return Line(file, number, command, line_id, raw, warnings)


def unreadable(file: str, number: int, why: str, raw: str = "") -> Line:
    return Line(file, number, Refusal("invalid", why), raw=raw)
