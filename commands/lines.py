"""What a reader gives the processor: one line of input, as a command or as a refusal."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import msgspec

from stackroom.commands.values import parse_struct
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, nearest, quoted
from stackroom.domain.core.messages import Command, Refusal
from stackroom.projections.dispatch import COMMANDS


class Line(msgspec.Struct, frozen=True, gc=False):
    file: str
    number: int
    command: Command | Refusal
    id: str | None = None
    # The line as the file of rejects should hold it: the text as read, or fields to write as JSON.
    raw: str | Mapping[str, Any] = ""
    warnings: tuple[str, ...] = ()


def kebab(name: str) -> str:
    """`ChargeBook` or `call_number` as it is written in an option or a URL."""
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", name).lower()


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


_BY_FOLDED_NAME = {name.casefold(): name for name in COMMANDS}


def find_command(name: str) -> type[Command] | None:
    return COMMANDS.get(_BY_FOLDED_NAME.get(_folded(name), ""))


@lru_cache(maxsize=1024)
def command_named(name: str) -> type[Command]:
    """`ChargeBook`, `charge-book` and `Charge Book` are the same."""
    command = find_command(name)
    if command is None:
        hint = nearest(name, COMMANDS, wording.command)
        hint = hint or f"; {wording.verb('do --help')} lists them"
        raise Refusal("invalid", f"there is no command {quoted(name)}{hint}", "type")
    return command


def line_from(
    fields: Mapping[str, Any],
    file: str,
    number: int,
    raw: str | None = None,
    warnings: tuple[str, ...] = (),
) -> Line:
    """A line from a command's fields, `type` and `id` among them."""
    return line_from_owned(dict(fields), file, number, fields if raw is None else raw, warnings)


def lines_from(commands: Iterable[Mapping[str, Any]], source: str) -> list[Line]:
    lines = []
    for number, fields in enumerate(commands, 1):
        if not isinstance(fields, (dict, Mapping)):
            raise UsageError(f"give a list of mappings; item {number} is {quoted(fields)}")
        lines.append(line_from(fields, source, number))
    return lines


def line_from_owned(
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
            raise Refusal("invalid", f"id must be text, not {quoted(given_id)}", "id")
        command = parse_struct(command_named(name), values)
    except Refusal as refusal:
        command = refusal.with_traceback(None)
    line_id = None if given_id is None else str(given_id).strip() or None
    return Line(file, number, command, line_id, raw, warnings)


def unreadable(file: str, number: int, why: str, raw: str = "") -> Line:
    return Line(file, number, Refusal("invalid", why), raw=raw)
