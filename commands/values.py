"""Parsing what people type into typed values, for JSON, tables, options and forms alike."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from decimal import Decimal, localcontext
from functools import cache, lru_cache
from sys import intern
from typing import Any, NamedTuple, TypeAlias, TypeVar

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import nearest, quoted
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.money import ARITHMETIC
from stackroom.domain.core.shapes import Field, Shape, fields_of

S = TypeVar("S", bound=msgspec.Struct)
Parser: TypeAlias = Callable[[Any], Any]

# Far beyond real use, and far enough from the edge that date and money arithmetic cannot overflow.
FIRST_YEAR, LAST_YEAR = 1000, 2999
LARGEST_NUMBER = 10**12
MOST_PLACES = 10
MOST_ITEMS = 10_000
LONGEST_TEXT = 10_000
LONGEST_CODE_BYTES = 200  # Two codes must fit in one key of the tables.

LONGEST_SHARED = 14  # Codes recur, and a large batch need hold only one copy of each.

# Left to `re` to compile on first use: most runs of the program need one or none.
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_INTEGER = r"[+-]?[0-9]{1,20}"
_DECIMAL = r"[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})"
_EMAIL = r'[^@\s<>,;:"()\[\]\\]+@[^@\s<>,;:"()\[\]\\]+'
_CONTROL = "[\x00-\x08\x0e-\x1b\x7f-\x9f\ud800-\udfff\ufffe\uffff]"
_TRUTH = {"true": True, "yes": True, "y": True, "1": True}
_TRUTH |= {"false": False, "no": False, "n": False, "0": False}

decode_json = msgspec.json.Decoder(float_hook=Decimal).decode


def parse_struct(struct: type[S], values: Mapping[str, Any], name: str = "") -> S:
    """Raises an `invalid` refusal that names the field. Blank text counts as null."""
    parsed = parse_fields(struct, values, name)
    try:
        return struct(**parsed)
    except TypeError:
        missing = [key for key in _plan(struct).required if key not in parsed]
        if not missing:
            raise
    needed = " and ".join(map(wording.field, missing))
    raise Refusal("invalid", f"{name or _subject(struct)} needs {needed}", missing[0])


def parse_fields(
    struct: type[msgspec.Struct], values: Mapping[str, Any], name: str = ""
) -> dict[str, Any]:
    """As `parse_struct`, for only some of its fields."""
    parsers, _, _, longest = _plan(struct)
    parsed: dict[str, Any] = {}
    for key, value in values.items():
        if type(value) is str:
            text = value.strip()
            # Most values are plain text, which needs no parser.
            if text and len(value) <= longest(key, 0) and text.isascii() and text.isprintable():
                parsed[key] = intern(text) if len(text) <= LONGEST_SHARED else text
                continue
            value = value if text else None
        parser = parsers.get(key)
        if parser is None:
            raise _unknown_field(str(key), parsers, name or _subject(struct))
        if value is None:
            _absent(struct, key, parsed)
            continue
        try:
            parsed[key] = parser(value)
        except ValueError as error:
            raise Refusal("invalid", f"{wording.field(key)} {error}", key) from None
    return parsed


def fields_taken_as_typed(struct: type[msgspec.Struct], length: int) -> list[str]:
    """Those that keep any printable ASCII of up to this length that has no space at an end."""
    plan = _plan(struct)
    return [name for name in plan.parsers if plan.longest_text(name, 0) >= length]


def _subject(struct: type[msgspec.Struct]) -> str:
    return wording.command(struct.__name__) if issubclass(struct, Command) else "it"


def _unknown_field(key: str, known: Collection[str], subject: str) -> Refusal:
    listed = ", ".join(map(wording.field, known)) or "none"
    hint = nearest(key, known, wording.field) or f"; it has {listed}"
    return Refusal("invalid", f"{subject} has no field {quoted(key)}{hint}", key)


def _absent(struct: type[msgspec.Struct], key: str, parsed: dict[str, Any]) -> None:
    """In a change, null clears a field; anywhere else it is as if the field were left out."""
    clearable = _plan(struct).clearable.get(key)
    if clearable:
        parsed[key] = None
    elif clearable is False:
        message = f"{wording.field(key)} cannot be cleared; leave it out to keep it"
        raise Refusal("invalid", message, key)


def _is_free_text(field: Field) -> bool:
    """Whether any printable ASCII that fits, and has no space at an end, is taken as it is."""
    is_text = field.shape.kind in ("code", "text", "note")
    return is_text and not (field.shape.check or isinstance(field.default, str))


class _Plan(NamedTuple):
    parsers: dict[str, Parser]
    required: list[str]
    clearable: dict[str, bool]
    longest_text: Callable[[str, int], int]


@cache
def _plan(struct: type[msgspec.Struct]) -> _Plan:
    fields = fields_of(struct)
    texts = filter(_is_free_text, fields)
    return _Plan(
        {field.name: _field_parser(field) for field in fields},
        [field.name for field in fields if field.required],
        {f.name: f.shape.nullable for f in fields if f.default is msgspec.UNSET and not f.required},
        {field.name: field.shape.most or LONGEST_TEXT for field in texts}.get,
    )


def _field_parser(field: Field) -> Parser:
    """Digests leave out defaults, which msgspec compares by identity, so return that object."""
    parse, default = _parser(field.shape), field.default
    if field.required or not isinstance(default, str | int | Decimal):
        return parse
    return lambda value: default if (parsed := parse(value)) == default else parsed


def _parser(shape: Shape) -> Parser:
    match shape.kind:
        case "code" | "text" | "note" | "email":
            return _text_parser(shape)
        case "integer":
            return lambda value: _integer(value, shape)
        case "choice":
            return lambda value: _choice(value, shape)
        case "list":
            return _list_parser(shape)
        case "struct":
            return lambda value: _nested(shape.struct, value)
    simple: dict[str, Parser] = {
        "date": parse_date,
        "boolean": _boolean,
        "amount": _decimal,
        "decimal": _decimal,
    }
    return simple[shape.kind]


def _text_parser(shape: Shape) -> Parser:
    longest, kind = shape.most or LONGEST_TEXT, shape.kind

    def parse(value: Any) -> str:
        if type(value) is int:
            value = str(value)
        elif not isinstance(value, str):
            raise ValueError(f"must be text in quotes, not {quoted(value)}")
        if len(value) > longest:
            raise ValueError(f"is {len(value):,} characters long; the most is {longest:,}")
        text: str = value.strip()
        if not (text.isascii() and text.isprintable()):
            text = _tidied(text, keep_lines=kind == "note")
            if kind == "code" and len(text.encode()) > LONGEST_CODE_BYTES:
                raise ValueError(f"is over {LONGEST_CODE_BYTES} bytes long in UTF-8; shorten it")
        if not text:
            raise ValueError("is blank")
        if kind == "email" and not re.fullmatch(_EMAIL, text):
            raise ValueError(f"{quoted(text)} is not one address like ada@example.org")
        if shape.check:
            shape.check(text)
        return text

    return parse


def _tidied(text: str, *, keep_lines: bool) -> str:
    if control := re.search(_CONTROL, text):
        if "\udc80" <= control[0] <= "\udcff":  # Python's stand-ins for bytes it could not decode.
            raise ValueError("holds a byte that is not UTF-8; check the terminal's encoding")
        raise ValueError(f"holds the control character U+{ord(control[0]):04X}; take it out")
    text = unicodedata.normalize("NFC", text)
    return "\n".join(text.splitlines()) if keep_lines else " ".join(text.split())


def _integer(value: Any, shape: Shape) -> int:
    if isinstance(value, str) and re.fullmatch(_INTEGER, value.strip()):
        value = int(value)
    elif isinstance(value, Decimal | float) and re.fullmatch(rf"{_INTEGER}\.0+", str(value)):
        value = int(value)  # Programs that keep every number as a float write 2019.0.
    if type(value) is not int:
        raise ValueError(f"must be a whole number, not {quoted(value)}")
    least = -LARGEST_NUMBER if shape.least is None else shape.least
    most = LARGEST_NUMBER if shape.most is None else shape.most
    if not least <= value <= most:
        raise ValueError(f"must be from {least} to {most}, not {quoted(Decimal(value))}")
    return value


def _decimal(value: Any) -> Decimal:
    if isinstance(value, str) and re.fullmatch(_DECIMAL, value.strip()):
        value = Decimal(value)
    elif type(value) in (int, float):
        value = Decimal(repr(value) if type(value) is float else value)
    if not isinstance(value, Decimal) or not value.is_finite():
        raise ValueError(f"must be a number like 12.50, not {quoted(value)}")
    if value.copy_abs() >= LARGEST_NUMBER:
        raise ValueError(f"must be less than {LARGEST_NUMBER:,}")
    with localcontext(ARITHMETIC):
        if value != round(value, MOST_PLACES):
            raise ValueError(f"{quoted(value)} has too many decimal places")
        # One spelling for each number, so that 1.1 and "1.10" make the same command.
        return Decimal(f"{round(value, MOST_PLACES).normalize() + 0:f}")


def parse_date(value: Any) -> date:
    if isinstance(value, str):
        return _date_from_text(value)
    if isinstance(value, date) and not isinstance(value, datetime):
        return _date_from_text(value.isoformat())
    raise ValueError(f"must be a date like 2024-03-01, not {quoted(value)}")


@lru_cache(maxsize=4096)
def _date_from_text(text: str) -> date:
    if not re.fullmatch(_DATE, text.strip()):
        raise ValueError(f"must be a date like 2024-03-01, not {quoted(text)}")
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a day of the calendar") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"{day} is not within the years {FIRST_YEAR} to {LAST_YEAR}")
    return day


def _boolean(value: Any) -> bool:
    truth = _TRUTH.get(str(value).strip().casefold())
    if truth is None:
        raise ValueError(f"must be true or false, not {quoted(value)}")
    return truth


def _choice(value: Any, shape: Shape) -> Any:
    wanted = re.sub("[ _]", "-", str(value).strip().casefold())
    for choice in shape.choices:
        if str(choice).casefold().replace("_", "-") == wanted:
            return choice
    raise ValueError(f"must be one of {', '.join(map(str, shape.choices))}, not {quoted(value)}")


def _json_text(text: str) -> Any:
    try:
        return decode_json(text)
    except (msgspec.DecodeError, RecursionError, UnicodeError, ArithmeticError):
        return text


def splits_at_semicolons(shape: Shape) -> bool:
    """As text, a list is JSON or has separators; names and inner lists need their commas."""
    return shape.item is not None and shape.item.kind in ("text", "note", "list", "struct")


def _list_parser(shape: Shape) -> Parser:
    assert shape.item
    parse_item = _parser(shape.item)
    separator = ";" if splits_at_semicolons(shape) else "[;,]"
    least, most = shape.least or 0, shape.most or MOST_ITEMS

    def parse(value: Any) -> tuple[Any, ...]:
        if isinstance(value, str) and value.lstrip().startswith(("[", "{")):
            value = _json_text(value)
        if isinstance(value, str):
            value = [part for part in re.split(separator, value) if part.strip()]
        items = value if isinstance(value, list | tuple) else [value]
        if len(items) < least:
            raise ValueError(f"needs at least {least}, and has {len(items)}")
        if len(items) > most:
            raise ValueError(f"can have at most {most}, and has {len(items)}")
        return tuple(map(parse_item, items))

    return parse


def _nested(struct: type[msgspec.Struct], value: Any) -> msgspec.Struct:
    """As text, a struct is JSON or its fields in order with colons between: `PHYS:60`."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = _json_text(value)
    names = struct.__struct_fields__
    if isinstance(value, str | int):
        value = dict(zip(names, str(value).split(":", len(names) - 1), strict=False))
    if not isinstance(value, Mapping):
        raise ValueError(f"must be an object with {', '.join(names)}, not {quoted(value)}")
    try:
        with wording.worded_by(wording.Wording()):  # Inner fields have no flags or labels.
            return parse_struct(struct, value)
    except Refusal as refusal:
        raise ValueError(f"has a faulty entry: {refusal.message}") from None
